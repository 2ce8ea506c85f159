program quadratic;
uses math;
procedure solve(a,b,c:double);
var d,q:double;
begin
d:=b*b-4*a*c;
case sign(d) of
-1:writeln('complex ',-b/(2*a):0:6,' +- ',sqrt(-d)/(2*a):0:6,'i');
0:writeln('double ',-b/2/a:0:6);
1:begin
  q:=-(b+ifthen(b<0,-1,1)*sqrt(d))/2;
  writeln('real ',q/a:0:6,' ',c/q:0:12);
  end;
end;
end;
begin
solve(1,-3,2);solve(1,2,1);solve(1,1,1);solve(1,-1e6,1);
end.
