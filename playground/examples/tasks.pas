{ Tasks begin when the main program has ended.
  Each has a stack of its own. }
program relay(output);
var item: integer;

procedure producer; task;
var i: integer;
begin
  for i := 1 to 3 do begin
    await(item = 0);
    item := i * i
  end
end;

procedure consumer; task;
var count: integer;
begin
  for count := 1 to 3 do begin
    await(item <> 0);
    writeln('got ', item);
    item := 0
  end
end;

begin
  item := 0
end.
