{$mode objfpc}
uses math;
const
  doubles: array[1..5] of double = (2.5, -4, 4.25, 100.125, 0.1);
  singles: array[0..3] of single = (1.5, -2, 8, 0.25);
  integers: array[-1..2] of integer = (7, -3, 2000, 11);
  longs: array[1..3] of int64 = (5000000000, -1, 8);
  one: array[1..1] of double = (3);
var a, b: float;
begin
  writeln(sum(doubles):0:9, ' ', mean(doubles):0:9, ' ', minvalue(doubles):0:3, ' ', maxvalue(doubles):0:3, ' ', sumofsquares(doubles):0:9);
  writeln(variance(doubles):0:9, ' ', popnvariance(doubles):0:9, ' ', stddev(doubles):0:9, ' ', popnstddev(doubles):0:9);
  meanandstddev(doubles, a, b); write(a:0:9, ' ', b:0:9, ' ');
  sumsandsquares(doubles, a, b); writeln(a:0:9, ' ', b:0:9, ' ', norm(doubles):0:9, ' ', totalvariance(doubles):0:9);
  writeln(norm(singles):0:4, ' ', totalvariance(singles):0:3, ' ', sum([1.5, 2, 3]):0:1);
  writeln(sum(singles):0:3, ' ', mean(singles):0:4, ' ', minvalue(singles):0:3, ' ', maxvalue(singles):0:3, ' ', sumofsquares(singles):0:4);
  writeln(variance(singles):0:3, ' ', popnvariance(singles):0:3, ' ', stddev(singles):0:3, ' ', popnstddev(singles):0:3);
  writeln(minvalue(integers), ' ', maxvalue(integers), ' ', minintvalue(integers), ' ', maxintvalue(integers), ' ', sumint(integers), ' ', mean(integers):0:2);
  writeln(sumint(longs), ' ', mean(longs):0:3, ' ', maxintvalue([3, 9, 4]), ' ', sum(doubles[2..3]):0:2, ' ', variance(one):0:1, ' ', mean(one):0:1)
end.
