"""Hand-ins: recording, uploading, downloading and comparing them."""
