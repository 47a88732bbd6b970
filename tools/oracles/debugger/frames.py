# Run by GDB: prints its frames and their variables at each stop, in the form that compare-gdb.ts gives ours.
import json
import math
import os

import gdb

FRAMES, ELEMENTS, DEPTH = json.loads(os.environ["LIMITS"])


def scalar(value, code):
    if value.is_optimized_out:
        return "optimised out"
    if code == gdb.TYPE_CODE_FLT:
        number = float(value)
        return "%.6e" % number if math.isfinite(number) else "not finite"
    if code in (gdb.TYPE_CODE_PTR, gdb.TYPE_CODE_REF, gdb.TYPE_CODE_RVALUE_REF):
        if "<synthetic pointer>" in str(value.format_string(max_elements=1, max_depth=0, deref_refs=False)):
            return "optimised out"
        return str(int(value if code == gdb.TYPE_CODE_PTR else value.referenced_value().address))
    return str(int(value))


def leaves(path, read, kind, depth, found):
    """`read` gives the value. Its type is known even where that fails."""
    bare = kind.strip_typedefs()
    found[path + " type"] = "%s, %d bytes" % (kind, kind.sizeof)
    if bare.code in (gdb.TYPE_CODE_STRUCT, gdb.TYPE_CODE_UNION):
        fields = [field for field in bare.fields() if hasattr(field, "bitpos")]
        for index, field in enumerate(fields if depth < DEPTH else []):
            leaves("%s.%d" % (path, index), lambda: read()[field], field.type, depth + 1, found)
    elif bare.code == gdb.TYPE_CODE_ARRAY:
        for index in range(min(bare.range()[1] + 1, ELEMENTS) if depth < DEPTH else 0):
            leaves("%s[%d]" % (path, index), lambda: read()[index], bare.target(), depth + 1, found)
    else:
        try:
            found[path] = scalar(read(), bare.code)
        except gdb.MemoryError:
            found[path] = "unreadable"
        except gdb.error as error:
            found[path] = "optimised out" if "optimized out" in str(error) else "GDB failed: %s" % error


def describe(frame):
    found, seen = {}, {}
    block = frame.block()
    while block and not block.is_static:
        for symbol in block:
            if symbol.is_argument or symbol.is_variable or symbol.is_constant and symbol.type.code != gdb.TYPE_CODE_ENUM:
                if symbol.addr_class == gdb.SYMBOL_LOC_UNRESOLVED:
                    continue
                seen[symbol.name] = seen.get(symbol.name, 0) + 1
                value = []

                def read():
                    if not value:
                        value.append(symbol.value(frame))
                    return value[0]

                leaves(symbol.name + "'" * (seen[symbol.name] - 1), read, symbol.type, 0, found)
        block = None if block.function else block.superblock
    return {"function": frame.name(), "line": frame.find_sal().line, "variables": found}


# As docs/debugger.md advises.
gdb.execute("define hookpost-monitor\nmaintenance flush register-cache\nmaintenance flush dcache\nend")
for stop in json.loads(os.environ["STOPS"]):
    gdb.execute("monitor goto %d" % stop, to_string=True)
    frames, frame = [], gdb.newest_frame()
    try:
        while frame and frame.function() and len(frames) < FRAMES:
            if frame.type() != gdb.TAILCALL_FRAME:
                frames.append(describe(frame))
            frame = frame.older()
    except (gdb.error, RuntimeError):
        pass
    print("FRAMES " + json.dumps(frames))
