/** The samplers on an NVIDIA GPU: the only code that uses JCuda. The kernels are in kernels/. */
@NullMarked
package org.mcprox.backend.internal.cuda;

import org.jspecify.annotations.NullMarked;
