"""Import a workbook that this product exported, with the changes made to it in Excel."""
