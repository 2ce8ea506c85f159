unit shares;
interface
function share(total, parts: integer): integer;
implementation
{$i divide.inc}
function share(total, parts: integer): integer;
begin
  share := divide(total, parts)
end;
end.
