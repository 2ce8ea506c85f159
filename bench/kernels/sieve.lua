-- The sieve of Eratosthenes.
local rounds = tonumber((...))
local size = 8192

local prime, sum = { false }, 0
for _ = 1, rounds do
  for i = 2, size do prime[i] = true end
  local count = 0
  for i = 2, size do
    if prime[i] then
      count = count + 1
      for multiple = i + i, size, i do prime[multiple] = false end
    end
  end
  sum = (sum * 31 + count) % 1000003
end
print(sum)
