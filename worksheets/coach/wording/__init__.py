"""The rules that read a text: each is a construction over the lists in ../words."""
