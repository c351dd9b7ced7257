/** The parameters, the memory that they need, and the contact scores that they give. */
@NullMarked
package org.mcprox.protein.internal.model;

import org.jspecify.annotations.NullMarked;
