/** The fields that the local vector table, the ICR and the I/O APIC's entries share. */
export const enum Message {
  DeliveryMode = 7 << 8,
  Fixed = 0,
  LowestPriority = 1 << 8,
  NonMaskable = 4 << 8,
  Init = 5 << 8,
  StartUp = 6 << 8,
  External = 7 << 8,
  Logical = 1 << 11,
  Asserted = 1 << 14,
  LevelTriggered = 1 << 15,
  Masked = 1 << 16,
  Periodic = 1 << 17,
}
