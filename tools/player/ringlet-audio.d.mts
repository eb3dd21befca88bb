export class RingletAudioElement extends HTMLElement {
    static observedAttributes: string[];
    set src(src: string);
    /** The file's address. */
    get src(): string;
    set controls(controls: boolean);
    get controls(): boolean;
    set preload(preload: "none" | "metadata" | "auto");
    /** @returns {"none" | "metadata" | "auto"} */
    get preload(): "none" | "metadata" | "auto";
    set autoplay(autoplay: boolean);
    get autoplay(): boolean;
    set loop(loop: boolean);
    get loop(): boolean;
    set enhance(enhance: boolean);
    /** Whether the speech goes through the enhancer, whose weights are then fetched. */
    get enhance(): boolean;
    set volume(volume: number);
    /** From 0 to 1. */
    get volume(): number;
    set muted(muted: boolean);
    get muted(): boolean;
    set currentTime(seconds: number);
    /** @returns {number} In seconds. */
    get currentTime(): number;
    /** @returns {number} In seconds, or NaN until `loadedmetadata`. */
    get duration(): number;
    /** @returns {boolean} */
    get paused(): boolean;
    /** @returns {boolean} */
    get ended(): boolean;
    /** @returns {boolean} */
    get seeking(): boolean;
    /** @returns {number} 0 at first, 1 with the duration, and 4 while there is sound at hand for `currentTime`. */
    get readyState(): number;
    /**
     * The codes are those of MediaError.
     * @returns {{code: number, message: string} | null}
     */
    get error(): {
        code: number;
        message: string;
    } | null;
    /** @returns {boolean} Whether damage has been met so far. What it took is concealed, and the rest plays. */
    get damaged(): boolean;
    /** @returns {ReadonlyMap<string, string>} Those of the first stream. */
    get tags(): ReadonlyMap<string, string>;
    /**
     * In order, with `start` in seconds.
     * @returns {readonly {start: number, title: string}[]}
     */
    get chapters(): readonly {
        start: number;
        title: string;
    }[];
    /** @returns {Promise<void>} Resolved when the sound starts. After an error, it tries again. */
    play(): Promise<void>;
    pause(): void;
    /** Begin again, and fetch the duration whatever `preload` says. */
    load(): void;
    connectedCallback(): void;
    disconnectedCallback(): void;
    /**
     * @param {string} name
     * @param {string | null} before
     * @param {string | null} value
     */
    attributeChangedCallback(name: string, before: string | null, value: string | null): void;
    #private;
}
