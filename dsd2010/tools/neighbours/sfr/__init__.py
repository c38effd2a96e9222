"""The SFR Multibus controller: a client for its RS232 port, and a virtual one."""
