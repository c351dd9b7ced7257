/** Full Potts models of protein and RNA families: contacts, energies and new sequences. */
@NullMarked
package org.mcprox.protein;

import org.jspecify.annotations.NullMarked;
