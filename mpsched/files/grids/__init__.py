"""Stage 3: text, workbooks and nested data as rows of text cells."""
