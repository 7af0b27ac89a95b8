"""A world as one web page, with the files that the page is made of."""
