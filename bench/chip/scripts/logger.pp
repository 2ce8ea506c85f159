{ The interface of the typical embedding that `cargo xtask size` weighs. }
unit logger;

interface

function sample(channel: byte): integer; external;
procedure led(lit: boolean); external;
function clock: cardinal; external;
procedure log(const message: string); external;
function receive(var bytes: array of byte): integer; external;

procedure tick; expected;
function average(count: integer): integer; expected;

implementation

end.
