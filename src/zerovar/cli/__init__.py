"""The zerovar command."""
