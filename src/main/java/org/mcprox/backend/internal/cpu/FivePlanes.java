package org.mcprox.backend.internal.cpu;

/**
 * The states of 64 lanes in five planes. As fields, and in linked lists, these compile to much
 * tighter code than short loops over arrays do.
 */
final class FivePlanes {
  static final int COUNT = 5;

  FivePlanes next = this;

  private long bit0;
  private long bit1;
  private long bit2;
  private long bit3;
  private long bit4;

  /** Puts every lane in this state. */
  void setAll(int state) {
    bit0 = -(state & 1);
    bit1 = -(state >>> 1 & 1);
    bit2 = -(state >>> 2 & 1);
    bit3 = -(state >>> 3 & 1);
    bit4 = -(state >>> 4 & 1);
  }

  void set(long bit0, long bit1, long bit2, long bit3, long bit4) {
    this.bit0 = bit0;
    this.bit1 = bit1;
    this.bit2 = bit2;
    this.bit3 = bit3;
    this.bit4 = bit4;
  }

  /** Reads five words, and keeps those of the planes that are in use. */
  void read(long[] words, int at, FivePlanes used) {
    bit0 = words[at] & used.bit0;
    bit1 = words[at + 1] & used.bit1;
    bit2 = words[at + 2] & used.bit2;
    bit3 = words[at + 3] & used.bit3;
    bit4 = words[at + 4] & used.bit4;
  }

  /** Writes the given lanes in the planes that are in use, and leaves all other bits alone. */
  void write(long[] words, int at, FivePlanes used, long lanes) {
    words[at] ^= (words[at] ^ bit0) & lanes & used.bit0;
    words[at + 1] ^= (words[at + 1] ^ bit1) & lanes & used.bit1;
    words[at + 2] ^= (words[at + 2] ^ bit2) & lanes & used.bit2;
    words[at + 3] ^= (words[at + 3] ^ bit3) & lanes & used.bit3;
    words[at + 4] ^= (words[at + 4] ^ bit4) & lanes & used.bit4;
  }

  void copy(FivePlanes other, long lanes) {
    bit0 ^= (bit0 ^ other.bit0) & lanes;
    bit1 ^= (bit1 ^ other.bit1) & lanes;
    bit2 ^= (bit2 ^ other.bit2) & lanes;
    bit3 ^= (bit3 ^ other.bit3) & lanes;
    bit4 ^= (bit4 ^ other.bit4) & lanes;
  }

  long differing(FivePlanes other) {
    return (bit0 ^ other.bit0)
        | (bit1 ^ other.bit1)
        | (bit2 ^ other.bit2)
        | (bit3 ^ other.bit3)
        | (bit4 ^ other.bit4);
  }
}
