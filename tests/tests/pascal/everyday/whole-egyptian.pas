program egyptian(input, output);
type fraction = record num, den : int64 end;
var f : fraction;

function gcd(a, b : int64) : int64;
begin
   if b = 0 then gcd := a else gcd := gcd(b, a mod b)
end; { gcd }

procedure expand(f : fraction);
var u, g : int64;
begin
   with f do
   begin
      write(num, '/', den, ' =');
      while num > 1 do
      begin
         u := (den + num - 1) div num;
         write(' 1/', u, ' +');
         num := num * u - den;
         den := den * u;
         g := gcd(num, den);
         num := num div g;
         den := den div g
      end;
      writeln(' 1/', den)
   end
end; { expand }

begin
   while not seekeof do
   begin
      readln(f.num, f.den);
      expand(f)
   end
end.
