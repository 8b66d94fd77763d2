"""SAP PM's list exports."""
