{ Nesting, routines as parameters, `forward`, and jumps out of procedures. }
program routines(output);
label 1, 2;
var total, result: integer;

function a(k: integer; function x1: integer; function x2: integer; function x3: integer;
  function x4: integer; function x5: integer): integer;
  function b: integer; begin k := k - 1; b := a(k, b, x1, x2, x3, x4) end;
begin if k <= 0 then a := x4 + x5 else a := b end;
function one: integer; begin one := 1 end;
function minus: integer; begin minus := -1 end;
function zero: integer; begin zero := 0 end;

procedure each(n: integer; procedure visit(var sum: integer; i: integer));
var i: integer;
begin for i := 1 to n do visit(total, i) end;

procedure outer(factor: integer);
  procedure add(var sum: integer; i: integer);
    procedure deepest; begin sum := sum + i * factor end;
  begin deepest end;
begin each(4, add) end;

procedure pong(n: integer); forward;
procedure ping(n: integer); begin if n > 0 then begin write('ping '); pong(n - 1) end end;
procedure pong; begin write('pong '); ping(n) end;

function search(depth: integer): integer;
label 9;
  procedure dive(n: integer); begin if n = 0 then goto 9; dive(n - 1) end;
begin search := depth; dive(depth); search := -1; 9: end;

function setsouter: integer; begin result := 5; setsouter := 6 end;
function frominner: integer; procedure give; begin frominner := 77 end; begin give end;
procedure leave(n: integer); begin if n = 0 then goto 2; leave(n - 1) end;

begin
  writeln(a(7, one, minus, minus, one, zero):1);
  total := 0; outer(10); writeln(total:1);
  ping(2); writeln;
  writeln(1 + search(30) + search(2):1, setsouter:2, result:2, frominner:3);
  total := 0;
1: total := total + 1;
  leave(10);
  writeln('never');
2: if total < 1000 then goto 1;
  writeln(total:1)
end.
