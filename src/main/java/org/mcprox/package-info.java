/** Penalized maximum likelihood for sparse models whose likelihood cannot be computed. */
@NullMarked
package org.mcprox;

import org.jspecify.annotations.NullMarked;
