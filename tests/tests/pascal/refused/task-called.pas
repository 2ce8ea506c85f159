var handler: procedure;
procedure blink; task; begin yield end;
procedure run(procedure p); begin p end;
exports blink;
begin
  blink;
  run(blink);
  handler := @blink
end.
