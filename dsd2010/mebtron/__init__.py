"""The MEB-Tron interface: joins a PC to that block system's bus. Section numbers are its definition's."""
