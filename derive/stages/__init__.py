"""The steps from a fluid to its waves. Each gives results, code and a section of the page."""
