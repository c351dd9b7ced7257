/** Network chains whose sites act through scores, on the processor. */
@NullMarked
package org.mcprox.backend.internal.cpu.scored;

import org.jspecify.annotations.NullMarked;
