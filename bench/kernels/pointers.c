// Pointer chasing: searches in a binary tree, and a list that is summed and reversed.

enum { COUNT = 500 };
typedef struct Node {
    int key;
    struct Node *left, *right, *next;
} Node;
static Node pool[COUNT], *root, *head;

static void add(Node **tree, Node *item) {
    if (!*tree) *tree = item;
    else if (item->key < (*tree)->key) add(&(*tree)->left, item);
    else add(&(*tree)->right, item);
}

static int depth(int key) {
    int steps = 0;
    for (Node *p = root; p && p->key != key; p = key < p->key ? p->left : p->right) steps++;
    return steps;
}

static int depths(void) {
    int total = 0;
    for (Node *p = head; p; p = p->next) total += depth(p->key);
    return total;
}

static void reverse(void) {
    Node *p = head, *done = 0;
    while (p) {
        Node *rest = p->next;
        p->next = done;
        done = p;
        p = rest;
    }
    head = done;
}

int run(int rounds) {
    int seed = 1, sum = 0;
    for (int i = 0; i < COUNT; i++) {
        seed = (seed * 25173 + 13849) % 65536;
        pool[i] = (Node){.key = seed, .next = head};
        head = &pool[i];
        add(&root, head);
    }
    for (int pass = 1; pass <= rounds; pass++) {
        reverse();
        sum = (sum * 31 + depths() + head->key) % 1000003;
    }
    return sum;
}
