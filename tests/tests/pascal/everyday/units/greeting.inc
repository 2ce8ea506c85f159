writeln('included ', Limit)
