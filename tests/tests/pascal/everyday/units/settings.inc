{$define roomy}
const Slots = 8;
{$i limits.inc}
