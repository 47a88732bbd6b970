/** The card's physical addresses. The image lies below `IMAGE_SIZE`; the rest of RAM is the guest's to map. */
export const IMAGE_SIZE = 0x200000;
export const RAM_SIZE = 0x300000;
export const COPROCESSOR_BASE = 0x3e0000;
export const EEPROM_BASE = 0x3f0000;
export const DEVICE_SIZE = 0x1000;
/** Zeros, beyond the guest's reach: what a call finds when it looks for a PORT where there is no memory. */
export const ZERO_BASE = 0x400000;
