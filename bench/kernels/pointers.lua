-- Pointer chasing: searches in a binary tree, and a list that is summed and reversed.
local rounds = tonumber((...))
local count = 500

---@alias Node { key: integer, left: Node|false, right: Node|false, next: Node|false }
local root, head = false, false

---@param tree Node|false
---@param item Node
---@return Node
local function add(tree, item)
  if not tree then return item end
  if item.key < tree.key then tree.left = add(tree.left, item) else tree.right = add(tree.right, item) end
  return tree
end

---@param key integer
---@return integer
local function depth(key)
  local p, steps = root, 0
  while p and p.key ~= key do
    if key < p.key then p = p.left else p = p.right end
    steps = steps + 1
  end
  return steps
end

---@return integer
local function depths()
  local p, total = head, 0
  while p do
    total = total + depth(p.key)
    p = p.next
  end
  return total
end

local function reverse()
  local p, done = head, false
  while p do
    local rest = p.next
    p.next = done
    done, p = p, rest
  end
  head = done
end

local seed, sum = 1, 0
for _ = 1, count do
  seed = (seed * 25173 + 13849) % 65536
  head = { key = seed, left = false, right = false, next = head }
  root = add(root, head)
end
for _ = 1, rounds do
  reverse()
  sum = (sum * 31 + depths() + head.key) % 1000003
end
print(sum)
