program collatz;
var i, best, bestlen, len : longint;
    n, peak : qword;
begin
     bestlen:=0; peak:=0;
     for i:=159400 to 159600 do
     begin
          n:=i; len:=1;
          repeat
                if odd(n) then n:=3*n+1 else n:=n shr 1;
                if n>peak then peak:=n;
                inc(len);
          until n=1;
          if len>bestlen then begin bestlen:=len; best:=i end;
     end;
     writeln('longest: ',best,' (',bestlen,' terms), peak ',peak);
end.
