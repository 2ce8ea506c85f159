-- One product of doubles and nothing else, so that the time is that from one result to the next.
local rounds = tonumber((...))

local level = 1000.0
for _ = 1, rounds do
  level = level * 1.0000001
end
print(math.floor(level))
