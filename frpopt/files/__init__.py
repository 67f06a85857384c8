"""Study files, tables, configs and results, in and out; all validation and unit conversion."""
