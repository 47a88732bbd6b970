import { expect, it } from "vitest";
import { Calculation } from "../../../src/cpu/x86/x87/calculation.js";
import { EXTENDED, pack, unpack } from "../../../src/cpu/x86/x87/real.js";
import * as functions from "../../../src/cpu/x86/x87/transcendental.js";

// The result, from mpmath at 400 bits, then ST(0) and ST(1). Angles were first reduced with the x87's 66 bits of pi.
it.each([
  ["sine", 0xbffeb8a774e5555b9183n, 0x401d934f069bf2a74de4n],
  ["sine", 0xbfeec497c815beec5ea1n, 0xbfeec497c815d23f0824n],
  ["sine", 0x3ff1c0f3a77657aad014n, 0x3ff1c0f3a77ae8e25d94n],
  ["sine", 0x3fedb586aa4d6b35d65cn, 0x3fedb586aa4d6f03675an],
  ["cosine", 0x3ffefffffffffbf10580n, 0x3fecb656a5138d116ecen],
  ["cosine", 0x3ffeeb1a346ccdf1c445n, 0x3ffdd04fbb5aa170b338n],
  ["cosine", 0xbffefe019058fd38bda4n, 0x4007fcf5ed660cb1e29cn],
  ["cosine", 0x3ffefffffffefe36b3bfn, 0x3fefb5a659214a23d596n],
  ["tangent", 0xc0009ae2588e1160baffn, 0x4002e876d4178f6d0558n],
  ["tangent", 0x3ffc8d5be2a32a23f9aan, 0x3ffc8c789ae95f557203n],
  ["tangent", 0xbffa9a6f92e44f8ab43fn, 0xbffa9a5cdaef9e7769b1n],
  ["tangent", 0x3ffc8fa5e1eba80a154en, 0xc025caf3b0e87731af10n],
  ["powerOfTwoLessOne", 0x3fd09f33d33e2a1af269n, 0x3fd0e5ae3a133f98e277n],
  ["powerOfTwoLessOne", 0xbffdb9bd9b3110301465n, 0xbffea66e902a930d6eafn],
  ["powerOfTwoLessOne", 0x3fdd808b705afbfe6c70n, 0x3fddb973661dbabced20n],
  ["powerOfTwoLessOne", 0xbffbeccb5a9f5b872107n, 0xbffcb5850c74830e07bcn],
  ["arctangent", 0xc000c22f71a9dada3714n, 0xbffff77565f126e87555n, 0xbffcd58818e8f646e1f4n],
  ["arctangent", 0xc000c90fdaa22168c223n, 0xbffed8ff704757124242n, 0xbfc4eb84107f119a72d1n],
  ["arctangent", 0xbffbff5707415690b7e6n, 0x4001d938aca2795e8229n, 0xbffed9ca7d9bbb2d420fn],
  ["arctangent", 0x4000af4d40f689a20f00n, 0xbfffdbba75a948db40afn, 0x3ffebb18d4c9f0ce5835n],
  ["logarithm", 0xbffd972c402f64cae608n, 0x3ffe878bd1807e62aa0an, 0x3ffda4ca91ccc4aaeac1n],
  ["logarithm", 0xc006f0f3fca18daf1925n, 0x437af55a3be96415479cn, 0xbffd8a507cf37f1b103cn],
  ["logarithm", 0xc009c75936e03bf267a1n, 0x408aa3903b8f8ca81811n, 0xc002b71b5558d1bc52d9n],
  ["logarithm", 0x4006f10a26734d1f0958n, 0x42b9adec36a0fc891b4an, 0x3ffdb0b24ce4e25a7605n],
  ["logarithmOfSuccessor", 0xbfca85f1b24257418184n, 0x3fcc968e4d78153e7c2an, 0xbffc9dddf4f5a8948c89n],
  ["logarithmOfSuccessor", 0x3fcf93540fb3ec778349n, 0xbfd0cb68662fd4c28c2en, 0xbffd808623ac482c9cbcn],
  ["logarithmOfSuccessor", 0x3fe3eb0d73b5a60f4373n, 0x3fe1af43b37688daf401n, 0x4000edfa5459b0c4312dn],
  ["logarithmOfSuccessor", 0x3fe9f483527c976580acn, 0xbfebf323e5c774e69a5dn, 0xbffcb272865666237a04n],
])("%s rounds correctly (%#)", (name, result, ...operands) => {
  const computed = functions[name](new Calculation(0x37f), ...operands.map((bits) => unpack(bits, EXTENDED)));
  expect(pack(computed, EXTENDED)).toBe(result);
});
