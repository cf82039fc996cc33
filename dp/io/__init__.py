"""Everything that crosses the control process's edge: servers, files and controllers."""
