; Imports and exports.
.import beep(times: integer)
.import BEEP()
.import read(x: intger)
.export f(a: 5..1) = f
.export g() = missing
.export v: integer
        host bep
f:      stp
