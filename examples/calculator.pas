{ Evaluates an expression on each line, by recursive descent. Standard Pascal.

    echo '2 * (3 + 4.5)' | pmachine run examples/calculator.pas }
program calculator(input, output);
label 1;
type
  message = packed array[1..16] of char;
var
  value: real;

{ Gives up the line, from any depth. }
procedure fail(why: message);
begin
  writeln('error: ', why);
  readln;
  goto 1
end;

{ The next character that is not a blank, or a blank at the end of the line. }
function next: char;
begin
  while (input^ = ' ') and not eoln do get(input);
  next := input^
end;

function sum: real; forward;

function factor: real;
var x: real;
begin
  if next in ['0'..'9'] then
    read(x)
  else if next = '-' then begin
    get(input);
    x := -factor
  end else if next = '(' then begin
    get(input);
    x := sum;
    if next <> ')' then fail('a ) is missing  ');
    get(input)
  end else
    fail('a number is due ');
  factor := x
end;

function product: real;
var x, y: real; sign: char;
begin
  x := factor;
  while next in ['*', '/'] do begin
    read(sign);
    y := factor;
    if sign = '*' then x := x * y
    else if y = 0 then fail('division by zero')
    else x := x / y
  end;
  product := x
end;

function sum;
var x: real; sign: char;
begin
  x := product;
  while next in ['+', '-'] do begin
    read(sign);
    if sign = '+' then x := x + product else x := x - product
  end;
  sum := x
end;

begin
1:
  while not eof do begin
    value := sum;
    if next <> ' ' then fail('too much text   ');
    readln;
    writeln(value:1:3)
  end
end.
