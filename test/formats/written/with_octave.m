% Writes u = 10000 n + 100 j + i and v = -u, also in cells as PIVlab does, and in Octave's own formats.
x = 20:24; y = 10:13; t = [0 0.5 1];
[i, j, n] = meshgrid(0:4, 0:3, 0:2);
u = single(10000 * n + 100 * j + i); v = int16(-u);
note = 'text'; mixed = {1, 'a'}; few = sparse(eye(3)); turn = 1i; flag = u > 3; none = []; list(2).a = 1;
for form = {'v6', 'v7'}
  save(['-' form{1}], [form{1} '.mat'], 'x', 'y', 't', 'u', 'v', 'note', 'mixed', 'few', 'turn', 'flag', 'none', 'list');
end
for form = {'v4', 'text', 'binary', 'hdf5'}
  save(['-' form{1}], [form{1} '.mat'], 'x', 'y');
end

frames = @(values) squeeze(num2cell(double(values), [1 2]));
kinds = ones(4, 5, 3); kinds(1, 2, 3) = 0;
x = frames(20 + i); y = frames(10 + j); u_original = frames(u); v_original = frames(v); typevector_original = frames(kinds);
u_filtered = cell(3, 1); v_filtered = cell(3, 1);
save -v6 pivlab.mat x y u_original v_original typevector_original u_filtered v_filtered
