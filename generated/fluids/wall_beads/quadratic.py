# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The averaged coupling H, to order 2 in the radius and the harmonics."""

import numpy as np

from ciliasym.generated._potentials import _atoms, _gap, _radial7
from ciliasym.generated._support import Array, combined, matrix, pointwise, remembered, vector
from ciliasym.generated._weights import _quadratic_weights


@pointwise(2)
def real_space(
    x: Array,
    y: Array,
    height: Array,
    radius: Array,
    chi: Array,
    force: Array,
    friction: Array,
    bead_radius: Array,
) -> Array:
    """The harmonics of H at the separation r = r_i − r_j = (x, y).

    H(r, Δ) = Σ H_n(r) exp(inΔ), with H_(−n) = conj H_n. The last axis of the result holds H_n/size
    from n = 0 to K + 1. The first two arguments lie along c and b; the others do not broadcast.
    force and friction are (K, 2): row n − 1 holds the cosine and sine amplitudes of harmonic n.

    Operations: 80. Calls: 7.
    """
    height_2 = height**2
    heights = height_2
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared)
    R_image = np.sqrt(4*height_2 + rho_squared)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    gap = 4*heights*shared
    b1_difference = gap
    w0 = distances*shared
    inverse_image = R_direct*w0
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    b2_image = -inverse_image_3
    inverse_direct = R_image*w0
    inverse_direct_2 = inverse_direct**2
    b2_difference = -gap*(inverse_direct*inverse_image + inverse_direct_2 + inverse_image_2)
    inverse_image_5 = inverse_image_2*inverse_image_3
    b3_image = 3*inverse_image_5
    inverse_direct_3 = inverse_direct*inverse_direct_2
    inverse_direct_4 = inverse_direct_2**2
    inverse_image_4 = inverse_image_2**2
    b3_difference = (
        3*gap*(inverse_direct*inverse_image_3 + inverse_direct_2*inverse_image_2
        + inverse_direct_3*inverse_image + inverse_direct_4 + inverse_image_4)
    )
    inverse_image_7 = inverse_image_2*inverse_image_5
    b4_image = -15*inverse_image_7
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    inverse_direct_6 = inverse_direct_2*inverse_direct_4
    inverse_image_6 = inverse_image_2*inverse_image_4
    b4_difference = (
        -15*gap*(inverse_direct*inverse_image_5 + inverse_direct_2*inverse_image_4
        + inverse_direct_3*inverse_image_3 + inverse_direct_4*inverse_image_2
        + inverse_direct_5*inverse_image + inverse_direct_6 + inverse_image_6)
    )
    inverse_image_9 = inverse_image_2*inverse_image_7
    b5_image = 105*inverse_image_9
    inverse_direct_7 = inverse_direct_2*inverse_direct_5
    inverse_direct_8 = inverse_direct_2*inverse_direct_6
    inverse_image_8 = inverse_image_2*inverse_image_6
    b5_difference = (
        105*gap*(inverse_direct*inverse_image_7 + inverse_direct_2*inverse_image_6
        + inverse_direct_3*inverse_image_5 + inverse_direct_4*inverse_image_4
        + inverse_direct_5*inverse_image_3 + inverse_direct_6*inverse_image_2
        + inverse_direct_7*inverse_image + inverse_direct_8 + inverse_image_8)
    )
    inverse_image_11 = inverse_image_2*inverse_image_9
    b6_image = -945*inverse_image_11
    inverse_image_13 = inverse_image_11*inverse_image_2
    b7_image = 10395*inverse_image_13
    return (
        combined(_real_basis(x, y, b1_difference, b2_difference, b3_difference, b4_difference,
        b5_difference, b2_image, b3_image, b4_image, b5_image, b6_image, b7_image),
        np.inner(_real_table(height, radius, chi, bead_radius),
        _quadratic_weights(force, friction)))
    )


@pointwise(2)
def smooth(
    x: Array,
    y: Array,
    height: Array,
    radius: Array,
    chi: Array,
    force: Array,
    friction: Array,
    xi: Array,
    bead_radius: Array,
) -> Array:
    """The long-range part of `real_space`, finite at r = 0.

    H(r, Δ) = Σ H_n(r) exp(inΔ), with H_(−n) = conj H_n. The last axis of the result holds H_n/size
    from n = 0 to K + 1. The first two arguments lie along c and b; the others do not broadcast.
    force and friction are (K, 2): row n − 1 holds the cosine and sine amplitudes of harmonic n.

    Operations: 11. Calls: 7.
    """
    w0 = x**2 + y**2
    b1_image, b2_image, b3_image, b4_image, b5_image, b6_image, b7_image = (
        _radial7(4*height**2 + w0, xi)
    )
    b1_direct, b2_direct, b3_direct, b4_direct, b5_direct, _, _ = _radial7(w0, xi)
    b1_difference = b1_direct - b1_image
    b2_difference = b2_direct - b2_image
    b3_difference = b3_direct - b3_image
    b4_difference = b4_direct - b4_image
    b5_difference = b5_direct - b5_image
    return (
        combined(_real_basis(x, y, b1_difference, b2_difference, b3_difference, b4_difference,
        b5_difference, b2_image, b3_image, b4_image, b5_image, b6_image, b7_image),
        np.inner(_real_table(height, radius, chi, bead_radius),
        _quadratic_weights(force, friction)))
    )


@pointwise(2)
def smooth_fourier(
    qx: Array,
    qy: Array,
    height: Array,
    radius: Array,
    chi: Array,
    force: Array,
    friction: Array,
    xi: Array,
    bead_radius: Array,
) -> Array:
    """The in-plane transform of each harmonic of `smooth`, q = 0 included.

    H(r, Δ) = Σ H_n(r) exp(inΔ), with H_(−n) = conj H_n. The last axis of the result holds H_n/size
    from n = 0 to K + 1. The first two arguments lie along c and b; the others do not broadcast.
    force and friction are (K, 2): row n − 1 holds the cosine and sine amplitudes of harmonic n.

    Operations: 5. Calls: 12.
    """
    q = np.hypot(qx, qy)
    w0 = 1/np.where(q == 0, 1.0, q)
    cx = qx*w0
    cy = qy*w0
    Z_direct = np.zeros_like(height)
    P_direct, _, Gamma_direct = _atoms(q, Z_direct, xi)
    w1 = 2*height
    P_image, N_image, Gamma_image = _atoms(q, w1, xi)
    gap = _gap(P_direct - P_image, q, np.abs(Z_direct), w1, xi)
    return (
        combined(_fourier_basis(q, cx, cy, gap, P_direct, Gamma_direct, P_image, N_image,
        Gamma_image), np.inner(_fourier_table(height, radius, chi, xi, bead_radius),
        _quadratic_weights(force, friction)))
    )


def _real_basis(
    x: Array,
    y: Array,
    b1_difference: Array,
    b2_difference: Array,
    b3_difference: Array,
    b4_difference: Array,
    b5_difference: Array,
    b2_image: Array,
    b3_image: Array,
    b4_image: Array,
    b5_image: Array,
    b6_image: Array,
    b7_image: Array,
) -> Array:
    """The functions of position that H is made of.

    Operations: 79. Calls: 1.
    """
    x_2 = x**2
    y_2 = y**2
    x_3 = x*x_2
    y_3 = y*y_2
    x_4 = x_2**2
    y_4 = y_2**2
    w0 = b2_difference*x
    w1 = b3_difference*x
    w2 = b3_difference*x_2
    w3 = b3_image*x
    w4 = b4_difference*x_2
    w5 = b4_difference*y_2
    w6 = b4_image*x
    w7 = b4_image*x_2
    w8 = b5_image*x
    w9 = b5_image*x_2
    w10 = b6_image*x
    w11 = b6_image*x_2
    w12 = b7_image*x
    w13 = b7_image*x_2
    return vector([
        b1_difference,
        b2_difference,
        b2_image,
        b3_difference,
        b3_image,
        b4_image,
        b5_image,
        b6_image,
        b7_image,
        w0,
        b2_difference*x_2,
        b2_difference*y,
        b2_difference*y_2,
        w1,
        w2,
        b3_difference*x_3,
        b3_difference*y,
        b3_difference*y_2,
        b3_difference*y_3,
        w3,
        b3_image*x_2,
        b3_image*y,
        b3_image*y_2,
        w4,
        b4_difference*x_3,
        b4_difference*x_4,
        w5,
        b4_difference*y_3,
        b4_difference*y_4,
        w6,
        w7,
        b4_image*x_3,
        b4_image*y,
        b4_image*y_2,
        b4_image*y_3,
        b5_difference*x_4,
        b5_difference*y_4,
        w8,
        w9,
        b5_image*x_3,
        b5_image*x_4,
        b5_image*y,
        b5_image*y_2,
        b5_image*y_3,
        b5_image*y_4,
        w10,
        w11,
        b6_image*x_3,
        b6_image*x_4,
        b6_image*y,
        b6_image*y_2,
        b6_image*y_3,
        b6_image*y_4,
        w12,
        w13,
        b7_image*x_3,
        b7_image*x_4,
        b7_image*y_2,
        b7_image*y_4,
        w0*y,
        w1*y,
        w1*y_2,
        w2*y,
        w3*y,
        w5*x,
        w4*y,
        w4*y_2,
        w6*y,
        w6*y_2,
        w7*y,
        b5_difference*x_2*y_2,
        w8*y,
        w8*y_2,
        w9*y,
        w9*y_2,
        w10*y,
        w10*y_2,
        w11*y,
        w11*y_2,
        w12*y_2,
        w13*y_2,
    ])


@remembered
def _real_table(height: Array, radius: Array, chi: Array, bead_radius: Array) -> Array:
    """The coefficient of each entry of `_real_basis` (rows) in each mode (columns).

    Operations: 816. Calls: 3.
    """
    bead_radius_2 = bead_radius**2
    radius_2 = radius**2
    height_2 = height**2
    bead_radius_4 = bead_radius_2**2
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    height_4 = height_2**2
    cos_chi_3 = cos_chi*cos_chi_2
    height_3 = height*height_2
    cos_chi_4 = cos_chi_2**2
    w0 = bead_radius_2/6
    w1 = -w0
    w2 = radius_2/2
    w3 = radius_2/4
    w4 = height_2/2
    w5 = radius_2*w0
    w6 = -w5
    w7 = cos_chi_2*height_4
    w8 = bead_radius_4/9
    w9 = cos_chi_2*w8
    w10 = bead_radius_2*height_2
    w11 = cos_chi_2*w10
    w12 = w11 + w7 + w9
    w13 = 2/3*bead_radius_2*height_2 + bead_radius_4/18 - w12
    w14 = -w12
    w15 = 1j*height
    w16 = cos_chi_3*w15
    w17 = 1j*height_3
    w18 = cos_chi_3*radius
    w19 = w17*w18
    w20 = bead_radius_2*radius
    w21 = w16/2
    w22 = w20*w21
    w23 = w19 + w22
    w24 = -w23
    w25 = cos_chi*w15
    w26 = w25/3
    w27 = w20*w26
    w28 = -w27
    w29 = cos_chi*w17
    w30 = radius*w29
    w31 = w20*w25
    w32 = -w19 - w22 + w30 + 2/3*w31
    w33 = height_2*radius_2
    w34 = cos_chi_2*w33
    w35 = height_2*w2
    w36 = cos_chi_2*w5
    w37 = bead_radius_2/12
    w38 = cos_chi_4*radius_2
    w39 = cos_chi_4*w35
    w40 = cos_chi_4*w33
    w41 = cos_chi_4*w5
    w42 = w35 + w41
    w43 = 4/3*bead_radius_2
    w44 = bead_radius_4*height_2
    w45 = cos_chi_2*w44
    w46 = w43*w7 + 7/9*w45
    w47 = 2/9*bead_radius_4*height_2 - w46
    w48 = -w46
    w49 = cos_chi_3*w17
    height_5 = height_2*height_3
    w50 = 1j*height_5
    w51 = w20*w49
    w52 = bead_radius_4*radius
    w53 = w18*w50 + w21*w52 + 7/3*w51
    w54 = -w53
    w55 = (
        -4*1j/3*bead_radius_2*cos_chi*height_3*radius - 1j/3*bead_radius_4*cos_chi*height*radius
        + w53
    )
    w56 = height_4*w38
    w57 = bead_radius_4*w38
    w58 = w57/12
    w59 = bead_radius_4/18
    w60 = radius_2*w59
    w61 = w10*w38
    w62 = 2/3*w10
    w63 = radius_2*w62
    w64 = -w60 - w63
    w65 = w60 + w63
    w66 = 4/9*bead_radius_4
    w67 = -w66*w7
    w68 = cos_chi_3*w50
    w69 = 4/3*w68
    w70 = w20*w69 + 11/9*w49*w52
    w71 = -w70
    w72 = -4*1j/9*bead_radius_4*cos_chi*height_3*radius + w70
    height_6 = height_2*height_4
    w73 = height_6*w38
    w74 = 2/9*bead_radius_4
    w75 = w33*w74
    w76 = -w75
    w77 = bead_radius_2*w56
    w78 = bead_radius_4*w40
    w79 = 4/9*w52*w68
    w80 = -w79
    w81 = w43*w73
    w82 = bead_radius_4*w56
    w83 = -w66*w73
    w84 = radius/4
    w85 = -w84
    sin_chi = np.sin(chi)
    w86 = 1j*sin_chi
    w87 = w84*w86
    w88 = -w87
    w89 = cos_chi_2/8
    w90 = w89 - 1/8
    w91 = radius*w0
    w92 = -w37
    w93 = -w3
    w94 = radius_2/8
    w95 = radius/16
    w96 = -w95
    w97 = w86*w91
    w98 = -w97
    w99 = cos_chi_2*w37
    w100 = w92 + w99
    w101 = radius_2*w89
    w102 = -w86*w95
    w103 = cos_chi_2*w95
    w104 = w102 + w103*w86
    w105 = -w104
    w106 = bead_radius_2*w26 + w29
    w107 = radius*w99
    w108 = cos_chi_2*height_2
    w109 = w107 + w108*w84
    w110 = -w109
    w111 = height_2*radius
    w112 = cos_chi_2*w111
    w113 = cos_chi_2*w91 + w112
    w114 = -w113
    w115 = radius*w4
    w116 = w107 + 3/4*w112 - w115
    w117 = radius_2*w25
    w118 = cos_chi_3*radius_2
    w119 = w118*w15
    w120 = height_2/4
    w121 = -w120
    w122 = w25*w84
    w123 = -w122
    w124 = radius/2
    w125 = w124*w25
    w126 = -w125
    w127 = w107*w86 + w108*w87
    w128 = -w127
    w129 = 1j/2*height_2*radius*sin_chi - w127
    w130 = -cos_chi_2*w120 - w121
    w131 = w16*w84
    w132 = w122 - w131
    w133 = -w132
    w134 = cos_chi_4*w94
    w135 = w20/24
    w136 = -w135
    w137 = radius_2/32
    w138 = w36 + w6
    w139 = -w135*w86
    w140 = cos_chi_2*w135
    w141 = w139 + w140*w86
    w142 = -w141
    w143 = radius_2/16
    w144 = cos_chi_2*w143
    w145 = cos_chi_4*w137 + w137 - w144
    w146 = bead_radius_4*w26 + w29*w43
    w147 = cos_chi_2*w52
    w148 = w147/12
    w149 = radius*w7
    w150 = w149/2
    w151 = radius*w11
    w152 = 5/6*w151
    w153 = w148 + w150 + w152
    w154 = -w153
    w155 = radius*w62
    w156 = cos_chi_2*w155
    w157 = -w156
    w158 = -radius*w59 + 5/36*w147 + 3/2*w149 + 11/6*w151 - w155
    w159 = radius_2*w29
    w160 = w118*w17
    w161 = bead_radius_2*radius_2
    w162 = 4/3*w161
    w163 = w16*w162
    w164 = bead_radius_4/36
    w165 = w10/3
    w166 = w164 + w165
    w167 = -w166
    w168 = bead_radius_2*w122 + w29*w84
    w169 = -w168
    w170 = 3/4*w30 + 5/12*w31
    w171 = -w35
    w172 = w111/8
    w173 = -w172
    w174 = w25*w3
    w175 = w148*w86 + w150*w86 + w152*w86
    w176 = -w175
    w177 = 2*1j/3*bead_radius_2*height_2*radius*sin_chi + 1j/18*bead_radius_4*radius*sin_chi - w175
    w178 = -cos_chi_2*w164 - w11/3 + w164 + w165
    w179 = -bead_radius_2*w131 + w168 - w49*w84
    w180 = -w179
    w181 = w161/24
    w182 = cos_chi_2*w181
    w183 = w172*w86
    w184 = w111*w89
    w185 = -w183 + w184*w86
    w186 = -w185
    w187 = w161/48
    w188 = bead_radius_2*w38/48 - w182 + w187
    w189 = w29*w66
    w190 = w20*w7
    w191 = 2/3*w190
    w192 = bead_radius_4*cos_chi_2
    w193 = w115*w192 + w191
    w194 = -w193
    w195 = 2/9*w44
    w196 = -radius*w195 + 19/18*radius*w45 + 2*w190
    w197 = w118*w50
    w198 = w161*w49
    w199 = bead_radius_4*radius_2
    w200 = w16*w199
    w201 = height_2*w8
    w202 = -w201
    w203 = w20*w29
    w204 = w52/12
    w205 = w203/3 + w204*w25
    w206 = -w205
    w207 = bead_radius_4*w122 + w203
    w208 = cos_chi_2*w199/72
    w209 = -w208
    w210 = radius_2*w11
    w211 = 5/6*w210
    w212 = cos_chi_2*w199
    w213 = w52/72
    w214 = height_2*w91
    w215 = w213 + w214
    w216 = -w215
    w217 = w117*w37 - w29*w3
    w218 = w161*w26 + w2*w29
    w219 = height_2*w143
    w220 = w115*w192*w86 + w191*w86
    w221 = -w220
    w222 = 2*1j/9*bead_radius_4*height_2*radius*sin_chi - w220
    w223 = -height_2*w9 - w202
    w224 = -w16*w204 + w205 - w51/3
    w225 = -w224
    w226 = w213*w86
    w227 = w214*w86
    w228 = cos_chi_2*w213
    w229 = w108*w97 - w226 - w227 + w228*w86
    w230 = -w229
    w231 = w33*w89
    w232 = cos_chi_4*w219 + w219 - w231
    w233 = w52*w7
    w234 = 2/9*w233
    w235 = -w234
    w236 = 2/3*w233
    w237 = w199*w49
    w238 = w199*w29
    w239 = w30*w8
    w240 = -w239
    w241 = w29/3
    w242 = w241*w52
    w243 = w34*w59
    w244 = bead_radius_4*w34
    w245 = w111*w59
    w246 = -w245
    w247 = w199*w25
    w248 = w161*w241 + w247/12
    w249 = 2/3*w161*w29 + w247/6
    w250 = w199/144 + w33*w37
    w251 = w234*w86
    w252 = -w251
    w253 = -w19*w8 + w239
    w254 = -w253
    w255 = w245*w86
    w256 = w59*w86
    w257 = w112*w256 - w255
    w258 = -w257
    w259 = height_2*w36
    w260 = w209 + w250 - w259 + w37*w40 + w57/144
    w261 = w199*w68
    w262 = w199*w7
    w263 = w159*w8
    w264 = 2/9*w238
    w265 = w164*w33
    w266 = w164*w40 - w243 + w265
    w267 = w86/4
    w268 = w0*w86
    w269 = 3/16*radius
    w270 = cos_chi_2*w269 - w269
    w271 = -w270
    w272 = w103 + w96
    w273 = w269*w86
    w274 = -w273
    w275 = w4*w86
    w276 = cos_chi*sin_chi
    w277 = w124*w276
    w278 = height*w277
    w279 = -w278
    w280 = w20/8
    w281 = w20*w89 - w280
    w282 = -w281
    w283 = w136 + w140
    w284 = w280*w86
    w285 = -w284
    w286 = -w143 + w144
    w287 = w256 + w62*w86
    w288 = height_3*w277
    w289 = height*w276
    w290 = w20*w289
    w291 = -w288 - w290/2
    w292 = w290/3
    w293 = w288 + w289*w91
    w294 = -3/8*height_2*radius + 3/8*w112
    w295 = -w294
    w296 = w173 + w184
    w297 = -w16*w3 + w174
    w298 = 3/8*w111*w86
    w299 = -w298
    w300 = -w181 + w182
    w301 = w195*w86
    w302 = height_3*w276
    w303 = 2/3*w20*w302 + w289*w52/6
    w304 = -w303
    w305 = w52/24
    w306 = bead_radius_2*w115
    w307 = (
        -bead_radius_2*height_2*radius/2 - bead_radius_4*radius/24 + cos_chi_2*w305
        + cos_chi_2*w306
    )
    w308 = -w307
    w309 = w108*w91 - w213 - w214 + w228
    w310 = w305*w86 + w306*w86
    w311 = -w310
    w312 = w226 + w227
    w313 = -height_2*radius_2/8 + w231
    w314 = 2/9*w302*w52
    w315 = -w314
    w316 = radius/6
    w317 = -bead_radius_4*height_2*radius/6 + w316*w45
    w318 = -w317
    w319 = w112*w59 + w246
    w320 = w316*w44*w86
    w321 = -w320
    w322 = -bead_radius_2*height_2*radius_2/6 - bead_radius_4*radius_2/72 + w208 + w259
    w323 = -bead_radius_4*height_2*radius_2/18 + w243
    return matrix([
        [1/4, 0, 0, 1/4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w1, 0, 0, w1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w2, w3, 0],
        [w4, 0, 0, w4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w6, w5],
        [w13, w14, w14, w13, w24, w27, w24, w28, w27, w23, w28, w32, w23, -w32, -w34,
            cos_chi_2*w35 + w35 + w36 - w37*w38 - w39, bead_radius_2*cos_chi_2*radius_2/3
            + 3/2*cos_chi_2*height_2*radius_2 - w40 - w42],
        [w47, w48, w48, w47, w54, 0, w54, 0, 0, w53, 0, -w55, w53, w55, 0,
            2/3*bead_radius_2*cos_chi_2*height_2*radius_2 - cos_chi_2*w60 - 2*w56 - w58 - 11/6*w61
            - w64, 10/3*bead_radius_2*cos_chi_2*height_2*radius_2
            + 2/9*bead_radius_4*cos_chi_2*radius_2 + 2*cos_chi_2*height_4*radius_2 - 5/2*w56 - w57/6
            - 8/3*w61 - w65],
        [w67, w67, w67, w67, w71, 0, w71, 0, 0, w70, 0, -w72, w70, w72, 0, -w34*w74 - w73 - w76
            - 11/3*w77 - 7/6*w78, 8/3*bead_radius_2*cos_chi_2*height_4*radius_2
            + 14/9*bead_radius_4*cos_chi_2*height_2*radius_2 - w73 - w75 - 13/3*w77 - 5/3*w78],
        [0, 0, 0, 0, w80, 0, w80, 0, 0, w79, 0, w80, w79, w79, 0, -w81 - 5/3*w82,
            8/9*bead_radius_4*cos_chi_2*height_4*radius_2 - w81 - 17/9*w82],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w83, w83],
        [0, 0, 0, 0, 0, w85, 0, w84, w84, 0, w85, 0, 0, 0, 0, 0, 0],
        [-1/8, 1/8, 1/8, -1/8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, w87, 0, w87, w88, 0, w88, 0, 0, 0, 0, 0, 0],
        [w90, w90, w90, w90, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w91, 0, -w91, 0, 0, 0],
        [w92, w37, w37, w92, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w93, 0, w94],
        [0, 0, 0, 0, w95, 0, w96, 0, 0, w96, 0, w95, w95, w96, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w98, 0, w98, 0, 0, 0],
        [w100, w100, w100, w100, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, cos_chi_2*w3 + w93, 0, radius_2/8
            - w101],
        [0, 0, 0, 0, w105, 0, w104, 0, 0, w105, 0, w104, w104, w104, 0, 0, 0],
        [w106, 0, 0, -w106, w110, w114, w109, w113, w113, w109, w114, w116, w110, -w116, 0, w117
            - 3/4*w119, -w16*w2 + w2*w25],
        [w120, w121, w121, w120, w123, w125, w123, w126, w125, w122, w126, w122, w122, w123,
            cos_chi_2*w2, 0, w101],
        [0, 0, 0, 0, w127, 0, w128, 0, 0, w127, 0, w129, w128, w129, 0, 0, 0],
        [w130, w130, w130, w130, w132, 0, w132, 0, 0, w133, 0, w132, w133, w133, 0, 0, w101 - w134],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w6, w5],
        [0, 0, 0, 0, w135, 0, w136, 0, 0, w136, 0, w135, w135, w136, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w137, w137],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w138, -w138],
        [0, 0, 0, 0, w142, 0, w141, 0, 0, w142, 0, w141, w141, w141, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w145, w145],
        [w146, 0, 0, -w146, w154, w157, w153, w156, w156, w153, w157, w158, w154, -w158, 0,
            1j/3*bead_radius_2*cos_chi*height*radius_2 - w159 - 5/2*w160 - w163, 2*w159 - 3*w160
            + w162*w25 - w163],
        [w166, w167, w167, w166, w169, w27, w169, w28, w27, w168, w28, w170, w168, -w170, 0,
            5/24*cos_chi_2*w161 + 11/8*w34 + w35, w171 + 5/4*w34 + w36],
        [0, 0, 0, 0, w173, 0, w172, 0, 0, w172, 0, w173, w173, w172, 0, w174, w174],
        [0, 0, 0, 0, w175, 0, w176, 0, 0, w175, 0, w177, w176, w177, 0, 0, 0],
        [w178, w178, w178, w178, w179, 0, w179, 0, 0, w180, 0, w179, w180, w180, 0,
            bead_radius_2*cos_chi_4*radius_2/24 - height_2*w134 - w171 - w182 - 3/8*w34,
            5/4*cos_chi_2*height_2*radius_2 + w36 - 3/4*w40 - w42],
        [0, 0, 0, 0, w185, 0, w186, 0, 0, w185, 0, w186, w186, w186, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w187, w187],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w188, w188],
        [w189, 0, 0, -w189, w194, 0, w193, 0, 0, w193, 0, w196, w194, -w196, 0, -w162*w29 - w197
            - 3*w198 - w199*w26 - w200/3, 8*1j/3*bead_radius_2*cos_chi*height_3*radius_2
            + 2*1j/3*bead_radius_4*cos_chi*height*radius_2 - 2*w197 - 16/3*w198 - w200],
        [w201, w202, w202, w201, w206, 0, w206, 0, 0, w205, 0, w207, w205, -w207, 0, w209 + w211
            + w65, 3/2*radius_2*w7 + 13/6*w210 + 5/36*w212 + w64],
        [0, 0, 0, 0, w216, 0, w215, 0, 0, w215, 0, w216, w216, w215, 0, w217, w218],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w219, -w219],
        [0, 0, 0, 0, w220, 0, w221, 0, 0, w220, 0, w222, w221, w222, 0, 0, 0],
        [w223, w223, w223, w223, w224, 0, w224, 0, 0, w225, 0, w224, w225, w225, 0, height_2*w41
            - w211 - 7/72*w212 + w57/24 + w65, 11/6*bead_radius_2*cos_chi_2*height_2*radius_2
            + 5/36*bead_radius_4*cos_chi_2*radius_2 + cos_chi_2*height_4*radius_2/2
            - cos_chi_4*height_4*w2 - w58 - 7/6*w61 - w65],
        [0, 0, 0, 0, w229, 0, w230, 0, 0, w229, 0, w230, w230, w230, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w232, -w232],
        [0, 0, 0, 0, w235, 0, w234, 0, 0, w234, 0, w236, w235, -w236, 0, -w161*w69 - w237
            - 4/9*w238, 8*1j/9*bead_radius_4*cos_chi*height_3*radius_2 - 8/3*w161*w68 - 22/9*w237],
        [0, 0, 0, 0, w240, 0, w240, 0, 0, w239, 0, w242, w239, -w242, 0, -w243 - w76, 2*w161*w7
            + 19/18*w244 + w76],
        [0, 0, 0, 0, w246, 0, w245, 0, 0, w245, 0, w246, w246, w245, 0, -w248, w249],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w250, -w250],
        [0, 0, 0, 0, w251, 0, w252, 0, 0, w251, 0, w252, w252, w252, 0, 0, 0],
        [0, 0, 0, 0, w253, 0, w253, 0, 0, w254, 0, w253, w254, w254, 0, -7/18*w244 + w75
            + w78/6, 2/3*bead_radius_2*cos_chi_2*height_4*radius_2
            + 13/18*bead_radius_4*cos_chi_2*height_2*radius_2 - bead_radius_4*w39 - w75 - 2/3*w77],
        [0, 0, 0, 0, w257, 0, w258, 0, 0, w257, 0, w258, w258, w258, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w260, -w260],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -4/9*w261, -8/9*w261],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2/3*w262],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w263, w264],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w265, -w265],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2/9*w262 - w56*w74],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w266, -w266],
        [0, -w267, w267, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, -w268, w268, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, w270, 0, w271, 0, 0, w271, 0, -w272, w270, w272, 0, 0, 0],
        [0, 0, 0, 0, w274, 0, w273, 0, 0, w274, 0, w102, w273, w102, 0, 0, 0],
        [0, w275, -w275, 0, w279, w278, w279, w278, w278, w279, w278, 0, w279, 0, 0, 0, 0],
        [0, 0, 0, 0, w281, 0, w282, 0, 0, w282, 0, -w283, w281, w283, 0, 0, 0],
        [0, 0, 0, 0, w285, 0, w284, 0, 0, w285, 0, w139, w284, w139, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w286, -w286],
        [0, w287, -w287, 0, w291, w292, w291, w292, w292, w291, w292, w293, w291, w293, 0, 0, 0],
        [0, 0, 0, 0, w295, 0, w294, 0, 0, w294, 0, w296, w295, -w296, 0, w297, w297],
        [0, 0, 0, 0, w298, 0, w299, 0, 0, w298, 0, w183, w299, w183, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w300, -w300],
        [0, w301, -w301, 0, w304, 0, w304, 0, 0, w304, 0, w303, w304, w303, 0, 0, 0],
        [0, 0, 0, 0, w308, 0, w307, 0, 0, w307, 0, w309, w308, -w309, 0, -w119*w37 + w217
            + w3*w49, -w16*w161/3 - w2*w49 + w218],
        [0, 0, 0, 0, w310, 0, w311, 0, 0, w310, 0, w312, w311, w312, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w313, w313],
        [0, 0, 0, 0, w315, 0, w315, 0, 0, w315, 0, w314, w315, w314, 0, 0, 0],
        [0, 0, 0, 0, w318, 0, w317, 0, 0, w317, 0, w319, w318, -w319, 0,
            1j/3*bead_radius_2*cos_chi_3*height_3*radius_2
            + 1j/12*bead_radius_4*cos_chi_3*height*radius_2 - w248, -2/3*w198 - w200/6 + w249],
        [0, 0, 0, 0, w320, 0, w321, 0, 0, w320, 0, w255, w321, w255, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w322, w322],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
            1j/9*bead_radius_4*cos_chi_3*height_3*radius_2 - w263, -2/9*w237 + w264],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w323, w323],
    ])


def _fourier_basis(
    q: Array,
    cx: Array,
    cy: Array,
    gap: Array,
    P_direct: Array,
    Gamma_direct: Array,
    P_image: Array,
    N_image: Array,
    Gamma_image: Array,
) -> Array:
    """The functions of position that H is made of.

    Operations: 167. Calls: 1.
    """
    cx_2 = cx**2
    cy_2 = cy**2
    q_2 = q**2
    q_4 = q_2**2
    cx_3 = cx*cx_2
    cy_3 = cy*cy_2
    q_3 = q*q_2
    q_5 = q_2*q_3
    cx_4 = cx_2**2
    cy_4 = cy_2**2
    w0 = Gamma_direct*cx_2
    w1 = Gamma_direct*cy_2
    w2 = Gamma_direct*q_2
    w3 = Gamma_image*cx_2
    w4 = Gamma_image*cy_2
    w5 = Gamma_image*q_2
    w6 = Gamma_image*q_4
    w7 = N_image*cx_2
    w8 = N_image*cy_2
    w9 = N_image*q_2
    w10 = N_image*q_4
    w11 = P_direct*cx
    w12 = P_direct*cx_3
    w13 = P_direct*cy
    w14 = P_direct*cy_3
    w15 = P_direct*q
    w16 = P_direct*q_3
    w17 = P_image*cx
    w18 = P_image*cx_3
    w19 = P_image*cy
    w20 = P_image*cy_3
    w21 = P_image*q
    w22 = P_image*q_3
    w23 = P_image*q_5
    w24 = Gamma_direct*cx
    w25 = q_2*w0
    w26 = Gamma_direct*q
    w27 = Gamma_image*cx
    w28 = q_2*w3
    w29 = q_4*w3
    w30 = Gamma_image*cx_3
    w31 = Gamma_image*cy
    w32 = Gamma_image*cy_3
    w33 = N_image*cx
    w34 = q_2*w7
    w35 = q_4*w7
    w36 = N_image*cx_3
    w37 = N_image*cy
    w38 = N_image*cy_3
    w39 = cy_2*w11
    w40 = cx_2*w13
    w41 = cx_2*w15
    w42 = cx_2*w16
    w43 = cy_2*w17
    w44 = cx_2*w19
    w45 = cx_2*w21
    w46 = cx_2*w22
    w47 = cx_2*w23
    w48 = cx*cy
    w49 = cx*q
    w50 = cy*q
    w51 = cx*q_3
    w52 = cy*q_3
    return vector([
        Gamma_direct,
        Gamma_image,
        N_image,
        gap,
        w0,
        w1,
        w2,
        w3,
        w4,
        w5,
        w6,
        w7,
        w8,
        w9,
        w10,
        w11,
        w12,
        w13,
        w14,
        w15,
        w16,
        w17,
        w18,
        w19,
        w20,
        w21,
        w22,
        w23,
        cx_2*gap,
        cy_2*gap,
        cy*w24,
        q*w24,
        w25,
        cx_3*w26,
        cx_4*w2,
        cy*w26,
        q_2*w1,
        cy_3*w26,
        cy_4*w2,
        cy*w27,
        q*w27,
        q_3*w27,
        w28,
        w29,
        q*w30,
        q_3*w30,
        cx_4*w5,
        cx_4*w6,
        q*w31,
        q_3*w31,
        q_2*w4,
        q_4*w4,
        q*w32,
        q_3*w32,
        cy_4*w5,
        cy_4*w6,
        cy*w33,
        q*w33,
        q_3*w33,
        q_5*w33,
        w34,
        w35,
        q*w36,
        q_3*w36,
        q_5*w36,
        cx_4*w9,
        cx_4*w10,
        q*w37,
        q_3*w37,
        q_2*w8,
        q_4*w8,
        q*w38,
        q_3*w38,
        cy_4*w9,
        cy_4*w10,
        w39,
        q_2*w11,
        w40,
        w41,
        w42,
        q_2*w12,
        cx_4*w15,
        cx_4*w16,
        q_2*w13,
        cy_2*w15,
        cy_2*w16,
        q_2*w14,
        cy_4*w15,
        cy_4*w16,
        w43,
        q_2*w17,
        q_4*w17,
        w44,
        w45,
        w46,
        w47,
        q_2*w18,
        q_4*w18,
        cx_4*w21,
        cx_4*w22,
        cx_4*w23,
        q_2*w19,
        q_4*w19,
        cy_2*w21,
        cy_2*w22,
        cy_2*w23,
        q_2*w20,
        q_4*w20,
        cy_4*w21,
        cy_4*w22,
        cy_4*w23,
        gap*w48,
        w1*w49,
        w0*w50,
        cy_2*w25,
        w48*w5,
        w4*w49,
        w4*w51,
        w3*w50,
        w3*w52,
        cy_2*w28,
        cy_2*w29,
        w48*w9,
        w10*w48,
        w49*w8,
        w51*w8,
        cx*q_5*w8,
        w50*w7,
        w52*w7,
        cy_2*w34,
        cy_2*w35,
        w11*w50,
        q_2*w39,
        q_2*w40,
        cy_2*w41,
        cy_2*w42,
        w17*w50,
        w17*w52,
        q_2*w43,
        q_4*w43,
        q_2*w44,
        q_4*w44,
        cy_2*w45,
        cy_2*w46,
        cy_2*w47,
    ])


@remembered
def _fourier_table(
    height: Array,
    radius: Array,
    chi: Array,
    xi: Array,
    bead_radius: Array,
) -> Array:
    """The coefficient of each entry of `_fourier_basis` (rows) in each mode (columns).

    Operations: 855. Calls: 3.
    """
    bead_radius_2 = bead_radius**2
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    radius_2 = radius**2
    cos_chi_4 = cos_chi_2**2
    xi_2 = xi**2
    xi_3 = xi*xi_2
    height_2 = height**2
    bead_radius_4 = bead_radius_2**2
    xi_5 = xi_2*xi_3
    cos_chi_3 = cos_chi*cos_chi_2
    height_3 = height*height_2
    xi_7 = xi_2*xi_5
    w0 = np.pi*bead_radius_2
    w1 = w0/6
    w2 = cos_chi_2*xi
    w3 = w1*w2
    w4 = np.pi/2*radius_2
    w5 = cos_chi_2*w4
    w6 = w5*xi
    w7 = np.pi*radius_2
    w8 = cos_chi_4*w7
    w9 = 3/16*w8
    w10 = -w9*xi
    w11 = w0/12
    w12 = cos_chi_4*radius_2
    w13 = w11*w12
    w14 = w13*xi_3
    w15 = w10 + w14
    w16 = np.pi/4*radius_2
    w17 = cos_chi_2*w16
    w18 = w17*xi
    w19 = cos_chi_2*xi_3
    w20 = np.pi*bead_radius_4
    w21 = w20/9
    w22 = height_2*w19
    w23 = w0*w22
    w24 = (
        8*np.pi/9*bead_radius_4*cos_chi_2*height_2*xi_5 + np.pi/2*cos_chi_2*height_2*xi
        - w19*w21 - 4/3*w23 - w3
    )
    w25 = 16/9*height_3*xi_7
    w26 = height_3*xi_3
    w27 = 1j*radius
    w28 = np.pi*w27
    w29 = w0/3
    w30 = height*w29
    w31 = cos_chi_3*w27
    w32 = w31*xi_3
    w33 = (
        -8*1j*np.pi/3*bead_radius_2*cos_chi_3*height_3*radius*xi_5
        - 2*1j*np.pi/3*bead_radius_4*cos_chi_3*height*radius*xi_5 + cos_chi_3*w26*w28
        + w20*w25*w31 + w30*w32
    )
    w34 = -w33
    w35 = 3/4*height_2
    w36 = bead_radius_4*w8
    w37 = height_2*xi_5
    height_4 = height_2**2
    xi_9 = xi_2*xi_7
    w38 = radius_2*w0
    w39 = cos_chi_4*w38
    w40 = (
        -8/3*height_2*w36*xi_7 + 32/9*height_4*w36*xi_9 - 16/3*height_4*w39*xi_7
        + 2*height_4*w8*xi_5 - w14 - w35*w8*xi_3 + w36*xi_5/6 + 8/3*w37*w39
    )
    w41 = w7/16
    w42 = cos_chi_4*w41
    w43 = np.pi/4*height
    w44 = cos_chi_2*w43
    w45 = np.pi/8*w27
    w46 = cos_chi_3*w45
    w47 = np.pi/4*w27
    w48 = cos_chi*w47
    w49 = -w48
    w50 = -w46
    w51 = w48 + w50
    w52 = np.pi/8*cos_chi_2
    w53 = -w52 + np.pi/2
    w54 = -w52
    w55 = 1/xi
    w56 = np.pi/8*w55
    w57 = -w56
    w58 = w52*w55 + w57
    w59 = w38/24
    w60 = cos_chi_4*w59*xi
    w61 = -w58
    w62 = w20/18
    w63 = w62*xi
    w64 = cos_chi_2*w63
    w65 = height*w1
    w66 = w65*xi
    w67 = w31*w66
    w68 = height*w21*w32
    w69 = w67 - w68
    w70 = -w69
    w71 = np.pi/8*radius_2
    w72 = w36*w37
    w73 = height_2*w71
    w74 = cos_chi_4*w73*xi - height_2*w39*xi_3/3 - w36*xi_3/36 + w60 + 2/9*w72
    w75 = w36*xi/72
    w76 = -w43
    w77 = w44 + w76
    w78 = cos_chi_2*w65
    w79 = -w78
    w80 = height_2*w46
    w81 = -w80
    w82 = height*w41
    w83 = cos_chi_4*w82
    w84 = -w83
    w85 = w20/72
    w86 = w27*w85
    w87 = cos_chi_3*w86
    w88 = -w87
    w89 = height*w59
    w90 = cos_chi_4*w89
    w91 = -w90
    w92 = 3*np.pi/16*w27
    w93 = cos_chi_2*w92
    w94 = -w93
    w95 = -w47
    w96 = np.pi/16*w27
    w97 = cos_chi_2*w96
    w98 = w95 + w97
    w99 = -w98
    w100 = -w96
    sin_chi = np.sin(chi)
    w101 = radius*sin_chi
    w102 = 3*np.pi/16*w101
    w103 = cos_chi_2*w102
    w104 = -w103
    w105 = np.pi/4*w101
    w106 = -w105
    w107 = w103 + w106
    w108 = np.pi/16*w101
    w109 = -w108
    w110 = cos_chi_2*w108
    w111 = w109 + w110
    w112 = -w111
    w113 = cos_chi_2*w11
    w114 = -w113
    w115 = -w17
    w116 = -3/32*w8
    w117 = w116 + w17
    w118 = radius_2*w52
    w119 = w38/48
    w120 = cos_chi_4*w119
    w121 = -w107
    w122 = np.pi/4*height_2
    w123 = cos_chi_2*w122
    w124 = w113 - w123
    w125 = w7/32
    w126 = cos_chi_4*w125
    w127 = w20/36
    w128 = cos_chi_2*w127
    w129 = -w128
    w130 = height*w11
    w131 = w130*w27
    w132 = cos_chi_3*w131
    w133 = -w132
    w134 = height_2*w41
    w135 = cos_chi_4*w134 + w120
    w136 = -w135
    w137 = w36/144
    w138 = -w137
    w139 = w52 - np.pi/8
    w140 = 1j*sin_chi
    w141 = np.pi/4*w140
    w142 = w141*w55
    w143 = -w142
    w144 = bead_radius_2*w2
    w145 = w144*w47
    w146 = -w145
    w147 = w27*xi
    w148 = w113*w147
    w149 = radius_2*w113
    w150 = w149*xi
    w151 = -w150
    w152 = w55*w96
    w153 = -w152
    w154 = w125*w55
    w155 = -w154
    w156 = w105*w144
    w157 = -w156
    w158 = bead_radius_2*w18
    w159 = -np.pi/4*bead_radius_2*cos_chi_4*radius_2*xi + w158
    w160 = w108*w55
    w161 = -w160
    w162 = w110*w55 + w161
    w163 = -w162
    w164 = cos_chi_2*w41
    w165 = w164*w55
    w166 = w126*w55 + w154 - w165
    w167 = -w166
    w168 = height*xi
    w169 = cos_chi*w168
    w170 = cos_chi*height
    w171 = w170*xi_3
    w172 = w171*w20
    w173 = 2/3*w0*w169 - 4/9*w172
    w174 = (
        -4*1j*np.pi/9*bead_radius_4*cos_chi_2*height_2*radius*xi_5
        - 1j*np.pi/4*cos_chi_2*height_2*radius*xi + w148 + w19*w27*w62 + 2/3*w23*w27
    )
    w175 = -w174
    w176 = w2*w27
    w177 = w176*w29
    w178 = -w177
    w179 = (
        -2*1j*np.pi*bead_radius_2*cos_chi_2*height_2*radius*xi_3
        - 1j*np.pi/6*bead_radius_4*cos_chi_2*radius*xi_3 + 4/3*cos_chi_2*w20*w27*w37 + w148
        + w2*w28*w35
    )
    w180 = cos_chi_3*w7
    w181 = w180*w26
    w182 = cos_chi_3*xi_3
    w183 = height*w182*w38
    w184 = cos_chi_3*xi_5
    w185 = w184*w38
    w186 = bead_radius_4*w7
    w187 = height*w186
    w188 = w184*w187
    w189 = cos_chi_3*w186
    w190 = cos_chi_3*w4
    w191 = w128*w147
    w192 = -w191
    w193 = w20/12
    w194 = w176*w193
    w195 = cos_chi_3*radius_2
    w196 = w195*w65
    w197 = w196*xi
    w198 = w38/3
    w199 = cos_chi_3*w168*w198
    w200 = w182*w187
    w201 = 2/9*w200
    w202 = -w63
    w203 = cos_chi*w27
    w204 = -w171*w21*w27 + w203*w66
    w205 = -w204
    w206 = bead_radius_2*w27
    w207 = np.pi/2*w169*w206 - w172*w27/3
    w208 = cos_chi_2*w7
    w209 = bead_radius_4*w208
    w210 = w209*xi_3
    w211 = w22*w38
    w212 = w209*xi
    w213 = w127*xi
    w214 = w213*w27
    w215 = -w214
    w216 = cos_chi*radius_2
    w217 = w216*w65
    w218 = -w171*w186/9 + w217*xi
    w219 = -2*np.pi/9*bead_radius_4*cos_chi*height*radius_2*xi_3 + w169*w198
    w220 = w186/72
    w221 = w220*xi
    w222 = w101*xi
    w223 = (
        -4*np.pi/9*bead_radius_4*cos_chi_2*height_2*radius*sin_chi*xi_5
        - np.pi/4*cos_chi_2*height_2*radius*sin_chi*xi + w101*w19*w62 + 2/3*w101*w23 + w113*w222
    )
    w224 = -w223
    w225 = w128*w222
    w226 = -w225
    w227 = -w202 - w64
    w228 = w204 - w67 + w68
    w229 = -w228
    w230 = height_2*w16
    w231 = w212/36
    w232 = -w101*w213
    w233 = w225 + w232
    w234 = -w233
    w235 = w221 - w231 + w75
    w236 = np.pi/2*height
    w237 = w140*w236
    w238 = np.pi/2*height_2
    w239 = cos_chi*w238
    w240 = height*w52
    w241 = w240*w27
    w242 = cos_chi_2*w27
    w243 = w236*w242
    w244 = -w243
    w245 = -w241
    w246 = cos_chi*w16
    w247 = cos_chi*w62
    w248 = height*w113
    w249 = w248*w27
    w250 = -w249
    w251 = w206*w44
    w252 = cos_chi_3*w73
    w253 = w11*w195
    w254 = cos_chi_3*w230
    w255 = w186/36
    w256 = cos_chi_3*w255
    w257 = -w65
    w258 = w11*w203
    w259 = height_2*w45
    w260 = cos_chi*w259 + w258
    w261 = w1*w203
    w262 = -w261
    w263 = -w260
    w264 = 3/8*height_2
    w265 = w264*w28
    w266 = cos_chi*w265 + w258
    w267 = height*w208
    w268 = cos_chi*w86
    w269 = -w268
    w270 = w20/24
    w271 = w27*w270
    w272 = cos_chi*w271
    w273 = radius_2*w44
    w274 = height*w45
    w275 = -w274
    w276 = -w131
    w277 = w11*w216
    w278 = -cos_chi*w73 + w277
    w279 = height_2*w246 + w277
    w280 = cos_chi*w220
    w281 = cos_chi*w255
    w282 = w101*w240
    w283 = -w282
    w284 = w101*w248
    w285 = -w284
    w286 = w257 + w78
    w287 = -1j*np.pi/12*bead_radius_2*cos_chi_3*radius + w260 + w81
    w288 = -w287
    w289 = height*w118
    w290 = w268 + w88
    w291 = -w290
    w292 = height*w149
    w293 = np.pi/8*w101
    w294 = height*w293
    w295 = w282 - w294
    w296 = -w295
    w297 = w101*w130
    w298 = w284 - w297
    w299 = -w298
    w300 = -w289 + w82 + w83
    w301 = -w292 + w89 + w90
    w302 = -w92 + w93
    w303 = -w302
    w304 = w100 + w97
    w305 = -w304
    w306 = bead_radius_2*w52
    w307 = w27*w306
    w308 = -w307
    w309 = w0/24
    w310 = w27*w309
    w311 = cos_chi_2*w310
    w312 = -w102
    w313 = -w11
    w314 = -w16
    w315 = w164 + w314
    w316 = cos_chi_2*w59
    w317 = -w316
    w318 = -w310
    w319 = -w125
    w320 = w101*w306
    w321 = -w320
    w322 = w113 + w313
    w323 = -w322
    w324 = w17 + w314
    w325 = -7*np.pi/16*cos_chi_2*radius_2 + w16 + w9
    w326 = bead_radius_2*w118
    w327 = -bead_radius_2*cos_chi_4*w71 + w326
    w328 = w101*w309
    w329 = -w328
    w330 = cos_chi_2*w328
    w331 = w329 + w330
    w332 = -w331
    w333 = w125 + w126 - w164
    w334 = -w333
    w335 = w119 + w120 + w317
    w336 = w170*w29
    w337 = height_2*w52
    w338 = w27*w337
    w339 = w311 - w338
    w340 = w1*w242
    w341 = -w340
    w342 = -w339
    w343 = cos_chi_2*w265
    w344 = w311 + w343
    w345 = w195*w43
    w346 = cos_chi_2*w86
    w347 = -w346
    w348 = cos_chi_2*w271
    w349 = w11 + w122
    w350 = -w349
    w351 = w203*w43
    w352 = w203*w236
    w353 = -w352
    w354 = -w351
    w355 = -w127
    w356 = w11*w170*w27
    w357 = -w356
    w358 = bead_radius_2*w351
    w359 = w259 + w310
    w360 = -w359
    w361 = w216*w43
    w362 = -w86
    w363 = height*w277
    w364 = w119 + w134
    w365 = w186/144
    w366 = w101*w337
    w367 = w330 - w366
    w368 = -w367
    w369 = w101*w85
    w370 = cos_chi_2*w369
    w371 = -w370
    w372 = -w122 + w123 + w322
    w373 = -1j*np.pi/4*cos_chi_3*height*radius + w351
    w374 = -w373
    w375 = w128 + w355
    w376 = w133 + w356
    w377 = -w376
    w378 = height_2*w118
    w379 = w209/72
    w380 = height_2*w293
    w381 = w331 + w366 - w380
    w382 = -w381
    w383 = -w369 + w370
    w384 = -w383
    w385 = w135 + w317 + w364 - w378
    w386 = w137 + w365 - w379
    w387 = -w55*w92 + w55*w93
    w388 = -w387
    w389 = w153 + w55*w97
    w390 = -w389
    w391 = w102*w55
    w392 = -w391
    w393 = -np.pi/16*radius_2*w55 + w165
    w394 = -w393
    w395 = w140*w21*xi
    w396 = -2*np.pi/9*bead_radius_4*cos_chi*height*radius*sin_chi*xi_3 + w101*w169*w29
    w397 = -w396
    w398 = -1j*np.pi/12*bead_radius_4*radius*xi + w194
    w399 = -w398
    w400 = w191 + w215
    w401 = w193*w222
    w402 = -w401
    w403 = w231 - w255*xi
    w404 = w140*w30
    w405 = cos_chi*w101
    w406 = w1*w405
    w407 = w122*w405
    w408 = w406 + w407
    w409 = -w406
    w410 = -w407
    w411 = w127*w405
    w412 = -w411
    w413 = 3/8*height
    w414 = w28*w413
    w415 = cos_chi_2*w414 - w414
    w416 = -w415
    w417 = w241 + w275
    w418 = bead_radius_2*w43
    w419 = w251 - w27*w418
    w420 = -w419
    w421 = w249 + w276
    w422 = -w253
    w423 = np.pi*w101
    w424 = w413*w423
    w425 = -w424
    w426 = w101*w418
    w427 = -w426
    w428 = -np.pi/8*height*radius_2 + w289
    w429 = -np.pi/12*bead_radius_2*height*radius_2 + w292
    w430 = w1*w140
    w431 = -bead_radius_2*w45 + w307
    w432 = -w431
    w433 = w311 + w318
    w434 = bead_radius_2*w293
    w435 = -w434
    w436 = -np.pi/16*radius_2 + w164
    w437 = -w436
    w438 = w316 - w59
    w439 = w140*w238 + w430
    w440 = w236*w405
    w441 = -w440
    w442 = w140*w62
    w443 = w405*w65
    w444 = -w443
    w445 = -w265 + w343 + w431
    w446 = -w445
    w447 = -w259 + w338 + w433
    w448 = -w345 + w361
    w449 = -w271 + w348
    w450 = -w449
    w451 = w346 + w362
    w452 = w264*w423 + w434
    w453 = -w452
    w454 = w328 + w380
    w455 = w101*w270
    w456 = -w455
    w457 = -np.pi/8*height_2*radius_2 + w378 + w438
    w458 = -np.pi/72*bead_radius_4*radius_2 + w379
    return matrix([
        [w3, w3, w3, w3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w6, -w15 - w6, w15 + w18],
        [w24, w24, w24, w24, w34, 0, w34, 0, 0, w33, 0, w34, w33, w33, w6, w10 + w40 + w6, w18
            + w40 - w42*xi],
        [w44, w44, w44, w44, w46, w49, w46, w48, w49, w50, w48, -w51, w50, w51, 0, 0, 0],
        [w53, w54, w54, w53, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w57, w56, w56, w57, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w58, w58, w58, w58, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w60, -w60],
        [w56, w57, w57, w56, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w61, w61, w61, w61, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w64, w64, w64, w64, w69, 0, w69, 0, 0, w70, 0, w69, w70, w70, 0, w74, w74],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w75, w75],
        [w76, w43, w43, w76, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w77, w77, w77, w77, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w79, w79, w79, w79, w81, 0, w81, 0, 0, w80, 0, w81, w80, w80, 0, w84, w84],
        [0, 0, 0, 0, w88, 0, w88, 0, 0, w87, 0, w88, w87, w87, 0, w91, w91],
        [0, 0, 0, 0, w94, w95, w93, w47, w47, w93, w95, w98, w94, w99, 0, 0, 0],
        [0, 0, 0, 0, w96, 0, w100, 0, 0, w100, 0, w96, w96, w100, 0, 0, 0],
        [0, 0, 0, 0, w104, w106, w103, w106, w105, w104, w105, w107, w103, w107, 0, 0, 0],
        [0, 0, 0, 0, w111, 0, w112, 0, 0, w111, 0, w112, w112, w112, 0, 0, 0],
        [w114, w114, w114, w114, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w115, w117, -w116 - w118],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w120, w120],
        [0, 0, 0, 0, w93, w47, w94, w95, w95, w94, w47, w99, w93, w98, 0, 0, 0],
        [0, 0, 0, 0, w100, 0, w96, 0, 0, w96, 0, w100, w100, w96, 0, 0, 0],
        [0, 0, 0, 0, w103, w105, w104, w105, w106, w103, w106, w121, w104, w121, 0, 0, 0],
        [0, 0, 0, 0, w112, 0, w111, 0, 0, w112, 0, w111, w111, w111, 0, 0, 0],
        [w124, w124, w124, w124, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w115, -w117, -w118 + w126],
        [w129, w129, w129, w129, w133, 0, w133, 0, 0, w132, 0, w133, w132, w132, 0, w136, w136],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w138, w138],
        [-np.pi/8, np.pi/8, np.pi/8, -np.pi/8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w139, w139, w139, w139, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, w143, w142, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, w145, 0, w146, 0, 0, w146, 0, -w148, w145, w148, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w151, w150],
        [0, 0, 0, 0, w152, 0, w153, 0, 0, w153, 0, w152, w152, w153, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w154, w155],
        [0, 0, 0, 0, w156, 0, w157, 0, 0, w156, 0, w157, w157, w157, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w159, w159],
        [0, 0, 0, 0, w162, 0, w163, 0, 0, w162, 0, w163, w163, w163, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w166, w167],
        [0, w142, w143, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w173, 0, 0, -w173, w175, w177, w174, w178, w178, w174, w177, -w179, w175, w179, 0,
            -8/3*height_3*w185 - w168*w180 + w181 + 5/3*w183 - 2/3*w188 + w189*w25,
            -16/3*height_3*w185 + 32/9*height_3*w189*xi_7 - w168*w190 + 2*w181 + 4/3*w183
            - 4/3*w188],
        [0, 0, 0, 0, w191, 0, w192, 0, 0, w192, 0, -w194, w191, w194, 0,
            np.pi/9*bead_radius_4*cos_chi_3*height*radius_2*xi_3 - w197, -w199 + w201],
        [w63, w202, w202, w63, w205, 0, w205, 0, 0, w204, 0, w207, w204, -w207, 0,
            bead_radius_2*w6, w158 + w208*w35*xi + 4/3*w209*w37 - w210/6 - 2*w211],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w212/12],
        [0, 0, 0, 0, w153, 0, w152, 0, 0, w152, 0, w153, w153, w152, 0, 0, 0],
        [0, 0, 0, 0, w215, 0, w214, 0, 0, w214, 0, w215, w215, w214, 0, w218, -w219],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w155, w154],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w221, w221],
        [0, 0, 0, 0, w224, 0, w223, 0, 0, w224, 0, w223, w223, w223, 0, 0, 0],
        [0, 0, 0, 0, w225, 0, w226, 0, 0, w225, 0, w226, w226, w226, 0, 0, 0],
        [w227, w227, w227, w227, w228, 0, w228, 0, 0, w229, 0, w228, w229, w229, 0, radius_2*w3
            - w1*w12*xi, 2*np.pi/3*bead_radius_2*cos_chi_4*height_2*radius_2*xi_3
            + 4*np.pi/9*bead_radius_4*cos_chi_2*height_2*radius_2*xi_5
            + np.pi/18*bead_radius_4*cos_chi_4*radius_2*xi_3
            + np.pi/4*cos_chi_2*height_2*radius_2*xi - cos_chi_4*w230*xi - w13*xi - w151 - w210/18
            - 2/3*w211 - 4/9*w72],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w231 - w36*xi/36],
        [0, 0, 0, 0, w163, 0, w162, 0, 0, w163, 0, w162, w162, w162, 0, 0, 0],
        [0, 0, 0, 0, w234, 0, w233, 0, 0, w234, 0, w233, w233, w233, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w167, w166],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w235, w235],
        [0, -w237, w237, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [-w239, 0, 0, w239, w241, w244, w245, w243, w243, w245, w244, w241, w241, w245, 0, 0, w246],
        [-w247, 0, 0, w247, w250, 0, w249, 0, 0, w249, 0, w251, w250, -w251, 0, w1*w195 + w252,
            w253 + w254],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, cos_chi_3*w220, w256],
        [w257, w65, w65, w257, w260, w262, w260, w261, w262, w263, w261, -w266, w263, w266, 0,
            -3/4*w267, -3/8*w267],
        [0, 0, 0, 0, w268, 0, w268, 0, 0, w269, 0, -w272, w269, w272, 0, 0, -bead_radius_2*w273],
        [0, 0, 0, 0, w274, 0, w275, 0, 0, w275, 0, w274, w274, w275, 0, 0, 0],
        [0, 0, 0, 0, w131, 0, w276, 0, 0, w276, 0, w131, w131, w276, 0, w278, w279],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w280, w281],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w82, -w82],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w89, -w89],
        [0, 0, 0, 0, w282, 0, w283, 0, 0, w282, 0, w283, w283, w283, 0, 0, 0],
        [0, 0, 0, 0, w285, 0, w284, 0, 0, w285, 0, w284, w284, w284, 0, 0, 0],
        [w286, w286, w286, w286, w288, 0, w288, 0, 0, w287, 0, w288, w287, w287, 0,
            np.pi/4*cos_chi_4*height*radius_2 - w273, np.pi/8*cos_chi_4*height*radius_2 - w289],
        [0, 0, 0, 0, w291, 0, w291, 0, 0, w290, 0, w291, w290, w290, 0, 0,
            np.pi/12*bead_radius_2*cos_chi_4*height*radius_2 - w292],
        [0, 0, 0, 0, w295, 0, w296, 0, 0, w295, 0, w296, w296, w296, 0, 0, 0],
        [0, 0, 0, 0, w298, 0, w299, 0, 0, w298, 0, w299, w299, w299, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w300, -w300],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w301, -w301],
        [0, 0, 0, 0, w302, 0, w303, 0, 0, w303, 0, w305, w302, w304, 0, 0, 0],
        [0, 0, 0, 0, w308, 0, w307, 0, 0, w307, 0, w311, w308, -w311, 0, 0, 0],
        [0, 0, 0, 0, w102, 0, w312, 0, 0, w102, 0, w108, w312, w108, 0, 0, 0],
        [w11, w313, w313, w11, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w16, w315, -w164 + w71],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w316, w317],
        [0, 0, 0, 0, w318, 0, w310, 0, 0, w310, 0, w318, w318, w310, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w125, w319],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w119, w119],
        [0, 0, 0, 0, w321, 0, w320, 0, 0, w321, 0, w320, w320, w320, 0, 0, 0],
        [w323, w323, w323, w323, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w324, -w325, -5/16*w208 + w71 + w9],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w327, -w327],
        [0, 0, 0, 0, w332, 0, w331, 0, 0, w332, 0, w331, w331, w331, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w333, w334],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w335, w335],
        [0, 0, 0, 0, w303, 0, w302, 0, 0, w302, 0, w304, w303, w305, 0, 0, 0],
        [-w336, 0, 0, w336, w339, w341, w342, w340, w340, w342, w341, w344, w339, -w344, 0,
            height*w190, w345],
        [0, 0, 0, 0, w347, 0, w346, 0, 0, w346, 0, w348, w347, -w348, 0, height*w253, w196],
        [0, 0, 0, 0, w312, 0, w102, 0, 0, w312, 0, w109, w102, w109, 0, 0, 0],
        [w350, w349, w349, w350, w351, w353, w351, w352, w353, w354, w352, w354, w354, w351,
            -w16 - w5, -w315, -w164 - w71],
        [w355, w127, w127, w355, w356, 0, w356, 0, 0, w357, 0, -w358, w357, w358, 0,
            -bead_radius_2*w17, -w208*w264 - w326],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w209/24],
        [0, 0, 0, 0, w359, 0, w360, 0, 0, w360, 0, w359, w359, w360, 0, w361, w361],
        [0, 0, 0, 0, w86, 0, w362, 0, 0, w362, 0, w86, w86, w362, 0, -w363, w217],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w319, w125],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w364, -w364],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w365, -w365],
        [0, 0, 0, 0, w367, 0, w368, 0, 0, w367, 0, w368, w368, w368, 0, 0, 0],
        [0, 0, 0, 0, w371, 0, w370, 0, 0, w371, 0, w370, w370, w370, 0, 0, 0],
        [w372, w372, w372, w372, w374, 0, w374, 0, 0, w373, 0, w374, w373, w373, w324, w325,
            3*np.pi/16*cos_chi_2*radius_2 - w42 - w71],
        [w375, w375, w375, w375, w377, 0, w377, 0, 0, w376, 0, w377, w376, w376, 0,
            np.pi/12*bead_radius_2*cos_chi_4*radius_2 - w149,
            np.pi/24*bead_radius_2*cos_chi_4*radius_2 + np.pi/8*cos_chi_4*height_2*radius_2 - w316
            - w378],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
            np.pi/72*bead_radius_4*cos_chi_4*radius_2 - w379],
        [0, 0, 0, 0, w381, 0, w382, 0, 0, w381, 0, w382, w382, w382, 0, 0, 0],
        [0, 0, 0, 0, w383, 0, w384, 0, 0, w383, 0, w384, w384, w384, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w334, w333],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w385, -w385],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w386, -w386],
        [0, -w141, w141, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, w387, 0, w388, 0, 0, w388, 0, w390, w387, w389, 0, 0, 0],
        [0, 0, 0, 0, w391, 0, w392, 0, 0, w391, 0, w160, w392, w160, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w394, w393],
        [0, w395, -w395, 0, w397, 0, w397, 0, 0, w397, 0, w396, w397, w396, 0, 0, 0],
        [0, 0, 0, 0, w388, 0, w387, 0, 0, w387, 0, w389, w388, w390, 0, 0, 0],
        [0, 0, 0, 0, w399, 0, w398, 0, 0, w398, 0, w400, w399, -w400, 0, -w197 + w200/9 + w218,
            w199 - w201 - w219],
        [0, 0, 0, 0, w392, 0, w391, 0, 0, w392, 0, w161, w391, w161, 0, 0, 0],
        [0, 0, 0, 0, w402, 0, w401, 0, 0, w402, 0, w232, w401, w232, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w393, w394],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w403, -w403],
        [0, -w404, w404, 0, w408, w409, w408, w409, w409, w408, w409, w410, w408, w410, 0, 0, 0],
        [0, 0, 0, 0, w411, 0, w411, 0, 0, w411, 0, w412, w411, w412, 0, 0, 0],
        [0, 0, 0, 0, w415, 0, w416, 0, 0, w416, 0, -w417, w415, w417, 0, 0, 0],
        [0, 0, 0, 0, w419, 0, w420, 0, 0, w420, 0, -w421, w419, w421, 0, w252 + w278 + w422,
            -w254 + w279 + w422],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, np.pi/72*bead_radius_4*cos_chi_3*radius_2
            - w280, -w256 + w281],
        [0, 0, 0, 0, w424, 0, w425, 0, 0, w424, 0, w294, w425, w294, 0, 0, 0],
        [0, 0, 0, 0, w426, 0, w427, 0, 0, w426, 0, w297, w427, w297, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w428, w428],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w429, w429],
        [0, w430, -w430, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, w432, 0, w431, 0, 0, w431, 0, w433, w432, -w433, 0, 0, 0],
        [0, 0, 0, 0, w435, 0, w434, 0, 0, w435, 0, w329, w434, w329, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w437, w436],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w438, -w438],
        [0, -w439, w439, 0, w440, w441, w440, w441, w441, w440, w441, 0, w440, 0, 0, 0, 0],
        [0, -w442, w442, 0, w443, 0, w443, 0, 0, w443, 0, w444, w443, w444, 0, 0, 0],
        [0, 0, 0, 0, w445, 0, w446, 0, 0, w446, 0, -w447, w445, w447, 0, w448, w448],
        [0, 0, 0, 0, w449, 0, w450, 0, 0, w450, 0, -w451, w449, w451, 0,
            np.pi/12*bead_radius_2*cos_chi_3*height*radius_2 - w363, -w196 + w217],
        [0, 0, 0, 0, w452, 0, w453, 0, 0, w452, 0, w454, w453, w454, 0, 0, 0],
        [0, 0, 0, 0, w455, 0, w456, 0, 0, w455, 0, w369, w456, w369, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w436, w437],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w457, w457],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w458, w458],
    ])
