"""`sbtool browse`: any file or folder as a tree in the terminal. Only that command imports this."""
