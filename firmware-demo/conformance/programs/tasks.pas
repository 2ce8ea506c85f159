{ Tasks that yield, await, wait for an import, use the heap, end and halt. }
program tasks(output);

function sum(a, b: integer): integer; external;

type link = ^node; node = record value: integer; next: link end;
var queue: link; taken: integer;

function depth(n: integer): integer;
begin
  if n = 0 then begin yield; depth := 0 end else depth := depth(n - 1) + 1
end;

procedure producer; task;
var i: integer; item: link;
begin
  for i := 1 to 12 do begin
    new(item);
    item^.value := sum(i, taken);
    item^.next := queue;
    queue := item
  end
end;

procedure consumer; task;
begin
  repeat
    await(queue <> nil);
    write(queue^.value, ' ');
    queue := queue^.next;
    taken := taken + 1
  until taken = 12;
  halt
end;

procedure diver; task(150);
begin
  while true do write('(', depth(taken), ') ')
end;

begin
  queue := nil;
  taken := 0
end.
