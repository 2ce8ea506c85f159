unit sensors;

interface

function sample(channel: byte): integer; external;   { the firmware provides it }
function gather(count: byte): integer; expected;     { each script provides it }

implementation
end.
