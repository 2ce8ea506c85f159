function f: integer; task; begin f := 1 end;
procedure p(n: integer); task; begin end;
procedure q; task; external;
procedure outer;
  procedure inner; task; begin end;
begin end;
procedure small; task(2); begin end;
procedure twice; task(50); forward;
procedure twice; task(60); begin end;
begin
  await(1);
  yield(2)
end.
