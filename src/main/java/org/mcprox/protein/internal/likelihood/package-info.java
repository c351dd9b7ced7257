/** The gradient, from the model's frequencies by enumeration or by Gibbs chains. */
@NullMarked
package org.mcprox.protein.internal.likelihood;

import org.jspecify.annotations.NullMarked;
