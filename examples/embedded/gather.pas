function sample(channel: byte): integer; external;   { the firmware provides it }

var total: integer;

function gather(n: byte): integer;
var channel: byte;
begin
  for channel := 1 to n do
    total := total + sample(channel);
  gather := total
end;

exports gather, total;                               { the firmware may call, read and write these }

begin                                                { runs once; globals live on between calls }
  total := 0
end.
