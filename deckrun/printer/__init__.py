"""The line printer: what records with carriage control look like as text and on paper.

Programs write records whose first character moves the paper. `text` turns that character into line
ends and form feeds, and `pdf` draws the pages. Read `text` first; neither needs the other.
"""
