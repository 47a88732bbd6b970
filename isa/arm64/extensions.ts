// What this core lacks, so that a guest that needs it can be told so. The first match wins; a dot matches either bit.
export const EXTENSIONS = `
010011100010100001..10.......... | the AES instructions
010111100010100000..10.......... | the SHA instructions
01011110000.....0...00.......... | the SHA instructions
0.001110111.....111000.......... | the 64-bit PMULL instruction
11001110........................ | the SHA-512, SHA-3, SM3 and SM4 instructions (Armv8.2)
..11100010111111110000.......... | the RCpc loads (Armv8.3)
..011001..0.........00.......... | the RCpc loads and stores (Armv8.4)
..111000..1.........00.......... | the LSE atomics (Armv8.1)
..0010001.1......11111.......... | the LSE atomics (Armv8.1)
0.0010000.1......11111.......... | the LSE atomics (Armv8.1)
..0010001.011111011111.......... | the LORegion loads and stores (Armv8.1)
11011010110000010............... | pointer authentication (Armv8.3)
1101011..0.1111100001........... | pointer authentication (Armv8.3)
110101100101111100001........... | pointer authentication (Armv8.3)
11111000..1..........1.......... | pointer authentication (Armv8.3)
10011010110.....001100.......... | pointer authentication (Armv8.3)
11011001..1..................... | memory tagging (Armv8.5)
1.01000110...................... | memory tagging (Armv8.5)
10.11010110.....000.0........... | memory tagging (Armv8.5)
11010101000000000100....01111111 | PSTATE.UAO (Armv8.2)
11010101000000000100....10011111 | PSTATE.PAN (Armv8.1)
1101010100000...0100.......11111 | a PSTATE field of Armv8.4 or later
11010101000000110011000011111111 | the SB barrier (Armv8.5)
0001111001111110000000.......... | the FJCVTZS instruction (Armv8.3)
.001111011...................... | half-precision arithmetic (Armv8.2)
0001111111...................... | half-precision arithmetic (Armv8.2)
0...1110.10.....00...1.......... | half-precision arithmetic (Armv8.2)
0...1110.111100.....10.......... | half-precision arithmetic (Armv8.2)
0.1.1110..0.....1000.1.......... | the rounding multiply-accumulates (Armv8.1)
0..01110..0.....1....1.......... | the dot-product, complex or matrix instructions (Armv8.2 or later)
...0010......................... | the Scalable Vector Extension
`;
