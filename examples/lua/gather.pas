{ Adds up readings that the host provides. }
function sample(channel: integer): integer; external;

var total: integer;

function gather(n: integer): integer;
var channel: integer;
begin
  for channel := 1 to n do
    total := total + sample(channel);
  gather := total
end;

exports gather, total;

begin
  writeln('ready')
end.
