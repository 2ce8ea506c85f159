uses sensors;

function gather(count: byte): integer;
var channel: byte;
begin
  result := 0;
  for channel := 1 to count do
    result := result + sample(channel)
end;

begin   { the main program runs once, and globals live on between calls }
end.
