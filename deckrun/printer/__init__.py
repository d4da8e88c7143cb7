"""The line printer: what records with carriage control look like as text and on paper."""
