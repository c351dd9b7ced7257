/**
 * The likelihood of a model with one grouping factor or two nested ones, by adaptive quadrature.
 */
@NullMarked
package org.mcprox.mixed.internal.exact;

import org.jspecify.annotations.NullMarked;
