"""The MEB-Tron interface's GPIO numbers. PIO needs the address, the data and the strobes in this order."""

RS232_TX = 0  # to the level shifter
RS232_RX = 1  # from the level shifter
ADDRESS_0 = 2  # the bus's address, bit 0
ADDRESS_1 = 3  # the bus's address, bit 1
ADDRESS_2 = 4  # the bus's address, bit 2
ADDRESS_3 = 5  # the bus's address, bit 3
ADDRESS_4 = 6  # the bus's address, bit 4
ADDRESS_5 = 7  # the bus's address, bit 5
ADDRESS_6 = 8  # the bus's address, bit 6
ADDRESS_7 = 9  # the bus's address, bit 7
DATA_0 = 10  # the bus's data, bit 0, both ways
DATA_1 = 11  # the bus's data, bit 1, both ways
DATA_2 = 12  # the bus's data, bit 2, both ways
DATA_3 = 13  # the bus's data, bit 3, both ways
DATA_4 = 14  # the bus's data, bit 4, both ways
DATA_5 = 15  # the bus's data, bit 5, both ways
DATA_6 = 16  # the bus's data, bit 6, both ways
DATA_7 = 17  # the bus's data, bit 7, both ways
READ = 18  # low: the addressed card drives the data
WRITE = 19  # the addressed card takes the data as it rises
DATA_OUT = 20  # turns the data transceiver; high: towards the bus
RESET = 21  # low: all trains stop; needs a pull-down
DTR = 22  # from the level shifter; high or open: the interface is held in reset
OVERHEAT = 26  # from the bus; low: a card is too hot
SHORT_CIRCUIT = 27  # from the bus; low: a block is shorted
EMERGENCY_STOP = 28  # from the bus; low: the emergency stop is pressed
