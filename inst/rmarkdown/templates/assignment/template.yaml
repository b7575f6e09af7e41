name: Monte Carlo assignment
description: A report that gives each estimate with its error, a figure and a check.
create_dir: false
