/** What the solver knows of penalties beyond their proximal operator. Not for users. */
@NullMarked
package org.mcprox.penalty.internal;

import org.jspecify.annotations.NullMarked;
