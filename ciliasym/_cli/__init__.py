"""The command line, with a module or a folder for each command.

The modules that declare commands import the library inside their functions, so that --help is fast.
"""
