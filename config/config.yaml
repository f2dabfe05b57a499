# Study files, relative to the working folder. An empty list means all of config/studies/.
studies: []
# The folder for tables, figures, reports and logs.
results: results
