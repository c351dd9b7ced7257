package org.mcprox.backend.internal.cuda;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Tests that need a GPU, real or not, and must leave it as they found it. */
abstract class OnAnyGpu {
  @BeforeEach
  void needAGpu() {
    StandIn.assumeAnyGpu();
  }

  @AfterEach
  void nothingIsLeftOrMisused() {
    StandIn.assertClean();
  }
}
