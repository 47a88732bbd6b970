/** Access rights: Intel SDM, volume 3, section 4.6. CR0.WP, SMEP and SMAP are read at the access, not cached. */
import { Access } from "../../engine/contracts.js";
import { KERNEL_EXECUTE, KERNEL_WRITE, USER_READ } from "../../mmu/entry.js";
import { View } from "./mode.js";
import { CR0, Cr0, CR4, Cr4 } from "./system/registers.js";

/** Why a page with these attributes refuses an access, if it does. */
export function refusal(words: Int32Array, attributes: number, access: Access, view: View): string | undefined {
  const isUserPage = (attributes & USER_READ) !== 0;
  if (view === View.User) {
    if (!isUserPage) return "the page is the supervisor's (U/S is clear)";
  } else if (isUserPage) {
    if (access === Access.Fetch) {
      if (words[CR4] & Cr4.SMEP) return "SMEP bars the supervisor from running a user page";
    } else if (view === View.Supervisor && words[CR4] & Cr4.SMAP) return "SMAP bars the supervisor from a user page";
  }
  if (access === Access.Fetch)
    return attributes & KERNEL_EXECUTE ? undefined : "the page is not executable (NX is set)";
  if (access === Access.Read || attributes & KERNEL_WRITE) return undefined;
  return view === View.User || words[CR0] & Cr0.WP ? "the page is read-only" : undefined;
}
