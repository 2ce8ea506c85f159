var handler: procedure;
procedure blink; task; begin yield end;
procedure run(procedure p); begin p end;
procedure late; forward;
procedure early; begin late end;
procedure late; task; begin end;
exports blink;
begin
  blink;
  run(blink);
  handler := @blink
end.
