-- Quicksort of random numbers.
local rounds = tonumber((...))
local n = 2000

---@param data integer[]
---@param first integer
---@param last integer
local function quicksort(data, first, last)
  local i, j, pivot = first, last, data[first]
  repeat
    while data[i] < pivot do i = i + 1 end
    while pivot < data[j] do j = j - 1 end
    if i <= j then
      data[i], data[j] = data[j], data[i]
      i, j = i + 1, j - 1
    end
  until i > j
  if first < j then quicksort(data, first, j) end
  if i < last then quicksort(data, i, last) end
end

local data, seed, sum = {}, 1, 0
for _ = 1, rounds do
  for i = 1, n do
    seed = (seed * 25173 + 13849) % 65536
    data[i] = seed
  end
  quicksort(data, 1, n)
  for i = 1, n do sum = (sum * 31 + data[i]) % 1000003 end
end
print(sum)
