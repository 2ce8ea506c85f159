unit board;

interface

function level: integer; external;
procedure delay(ms: integer); external;
function filtered(raw: integer): integer;

implementation

var last: integer;

function filtered(raw: integer): integer;
begin
  last := (last + raw) div 2;
  filtered := last
end;

end.
