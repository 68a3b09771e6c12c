import { useEffect, useLayoutEffect, useRef, useState, type RefObject } from 'react';
import { homeExtent } from '../../shared/charts/extent';
import { landDetail, loadLand, showsLand, type Land } from '../../shared/charts/land';
import { measurer, type Measure } from '../../shared/charts/marks';
import { initChart, optionOf, type ECharts } from '../../shared/charts/option';
import { drawPlot, type PlotState, type Scene } from '../../shared/charts/plot';
import type { Medium } from '../../shared/charts/sheet';
import { THEMES, type ThemeName } from '../../shared/charts/theme';
import { messageOf } from '../../shared/errors';
import type { PlotView } from '../../shared/view';
import { canvasPool, createCanvas, loadFont, useFontReady } from './canvas';

/** A move, or a change within this many milliseconds of the last, is drawn as a draft and then in full. */
const SETTLE = 180;

/** The element's size, from when the font is ready. */
function useSize(element: RefObject<HTMLElement | null>) {
  const [size, setSize] = useState<{ width: number; height: number }>();
  const isReady = useFontReady();
  useLayoutEffect(() => {
    if (!isReady) return void loadFont();
    const note = (box: DOMRectReadOnly) => {
      const [width, height] = [box.width, box.height].map(Math.floor);
      setSize((old) => (old?.width === width && old.height === height ? old : { width, height }));
    };
    // The observer's first word comes a frame later.
    note(element.current!.getBoundingClientRect());
    const observer = new ResizeObserver(([{ contentRect }]) => note(contentRect));
    observer.observe(element.current!);
    return () => observer.disconnect();
  }, [element, isReady]);
  return size;
}

function useLand(plot: PlotView, { zoomed }: PlotState, onError: (message: string) => void) {
  const [land, setLand] = useState<Land>();
  const detail = showsLand(plot) ? landDetail(zoomed ?? homeExtent(plot)) : undefined;
  useEffect(() => {
    let wanted = true;
    if (detail) {
      loadLand(detail).then(
        (loaded) => wanted && setLand(loaded),
        (error) => onError(`The coastlines could not be loaded: ${messageOf(error)}`),
      );
    }
    return () => void (wanted = false);
  }, [detail, onError]);
  return land;
}

/** Keeps an ECharts instance in `element` showing the plot, and gives back what it shows. */
export function useScene(
  element: RefObject<HTMLElement | null>,
  plot: PlotView,
  state: PlotState,
  themeName: ThemeName,
  title?: string,
) {
  const [scene, setScene] = useState<Scene>();
  const [fault, setFault] = useState<string>();
  const [pool] = useState(canvasPool);
  const measure = useRef<Measure>(undefined);
  const chart = useRef<ECharts>(undefined);
  const last = useRef({ time: -Infinity, plot, state });
  const size = useSize(element);
  const land = useLand(plot, state, setFault);

  useLayoutEffect(
    () => () => {
      chart.current?.dispose();
      chart.current = undefined;
    },
    [],
  );

  useLayoutEffect(() => {
    if (!size || size.width < 60 || size.height < 60) return;
    const theme = THEMES[themeName];
    const draw = (quality: Medium['quality']) => {
      const scale = window.devicePixelRatio;
      if (chart.current?.getDevicePixelRatio() !== scale) {
        chart.current?.dispose();
        chart.current = initChart(element.current, null, { ...size, devicePixelRatio: scale });
      }
      try {
        pool.reuse();
        // A draft's images are coarser on a dense screen, where they would take four times as long.
        const dots = quality === 'draft' ? Math.min(1, scale) : scale;
        const medium = {
          theme,
          createCanvas: pool.createCanvas,
          measure: (measure.current ??= measurer(createCanvas)),
          scale: dots,
          quality,
        };
        const drawn = drawPlot(plot, state, { x: 0, y: 0, ...size }, medium, { title, land });
        if (chart.current.getWidth() !== size.width || chart.current.getHeight() !== size.height)
          chart.current.resize(size);
        chart.current.setOption(optionOf([drawn], theme, 'transparent'), { notMerge: true });
        setScene(drawn);
        setFault(undefined);
      } catch (error) {
        chart.current.clear();
        setScene(undefined);
        setFault(messageOf(error));
      }
    };
    const before = last.current;
    const moved = before.state.zoomed !== state.zoomed || before.state.camera !== state.camera;
    const hurried = before.plot === plot && (moved || performance.now() - before.time < SETTLE);
    draw(hurried ? 'draft' : 'screen');
    last.current = { time: performance.now(), plot, state };
    const timer = hurried ? setTimeout(() => draw('screen'), SETTLE) : undefined;
    return () => clearTimeout(timer);
  }, [element, plot, state, themeName, title, size, land, pool]);

  return { scene, fault };
}
