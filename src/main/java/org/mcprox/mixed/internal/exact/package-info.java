/** The likelihood of a model with at most one grouping factor, by adaptive quadrature. */
@NullMarked
package org.mcprox.mixed.internal.exact;

import org.jspecify.annotations.NullMarked;
