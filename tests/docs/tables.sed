# Turns each row of docs/list.md that has a call, a before and an after into a line of C.
/^\| `mt_list_[a-z_]+\([^`]*\)` \| `[A-Z] [=>\\]/!d

# A picture, in the form that tests/unit/picture.h reads.
s/`, `/_/g
s/([A-Z]) (=|<|>|\.|\\\|) ?/\1\2/g
s/\\\|/!/g
s/`([A-Z][^`]*)`/"\1"/g
:spaces
s/("[A-Z][^"_]*)_/\1 /
t spaces

# The call, and the check that fits its result.
s/([( ])\(([A-Z], [A-Z])\)\)/\1ends_of(\2))/
s/^\| `([^`]*)` \| ("[^"]*") \| ("[^"]*") \| \|$/CHANGES(\2, \1, \3);/
s/^\| `([^`]*)` \| ("[^"]*") \| ("[^"]*") \| \((.*)\) \|$/LOCKS(\2, \1, \4, \3);/
s/^\| `([^`]*)` \| ("[^"]*") \| ("[^"]*") \| (.*) \|$/RETURNS(\2, \1, \4, \3);/
s/!/|/g
s/$/ rows++;/
