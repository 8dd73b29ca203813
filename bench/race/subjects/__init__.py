"""A file for each subject: its contests, and the tables that come of them."""
